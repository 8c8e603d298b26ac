package dev.thimble.sim.spark.read;

import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.UsageException;
import dev.thimble.sim.spark.files.InputFile;
import dev.thimble.sim.spark.tree.Diagnostic;
import dev.thimble.sim.spark.tree.TaskOutput;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.Iterator;
import org.apache.hadoop.conf.Configuration;

/** How a task turns one file into windows. The same file must always give the same ones. */
public interface InputReader extends Serializable {
  /** Reads all of {@code in}. Bad input is an InputException, a bad flag a UsageException. */
  void read(InputFile file, InputStream in, OutputBuffer out);

  /** The file's windows and notes; its fault too, if it has one. */
  default Iterator<TaskOutput> entriesOf(InputFile file, Configuration hadoop) throws IOException {
    OutputBuffer spool = new OutputBuffer(file.number());
    // In an executor's log nobody would see that a file is cut off.
    Diagnostics.divert(
        (line, warning) ->
            spool.note(warning ? Diagnostic.Kind.WARNING : Diagnostic.Kind.REMARK, line));
    try (InputStream in = file.open(hadoop)) {
      read(file, in, spool);
    } catch (InputException e) {
      spool.note(Diagnostic.Kind.BAD_INPUT, naming(file, e));
    } catch (UsageException e) {
      spool.note(Diagnostic.Kind.BAD_USAGE, naming(file, e));
    } catch (IOException | RuntimeException e) {
      spool.discard();
      throw e;
    } finally {
      Diagnostics.divert(null);
    }
    return spool.replay();
  }

  // Where one file is read, some messages need not say which.
  private static String naming(InputFile file, RuntimeException fault) {
    String text = String.valueOf(fault.getMessage());
    return text.contains(file.name()) ? text : file.name() + ": " + text;
  }
}
