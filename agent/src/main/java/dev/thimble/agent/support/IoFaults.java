package dev.thimble.agent.support;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Locale;

/** Puts I/O failures into plain words. */
public final class IoFaults {
  private IoFaults() {}

  /** An error such as {@code log.csv: cannot read: permission denied}. */
  public static InputException cannot(String verb, Object file, IOException fault) {
    return new InputException(file + ": cannot " + verb + ": " + reason(fault), fault);
  }

  /** The cause alone, without the file's name or the exception's class. */
  public static String reason(IOException fault) {
    if (fault instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (fault instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (fault instanceof FileAlreadyExistsException inTheWay) {
      return inTheWay.getFile() + " is in the way; is it a file, where a folder should be?";
    }
    String text = fault instanceof FileSystemException e ? e.getReason() : fault.getMessage();
    if (text == null || text.isEmpty()) {
      // The class alone tells the cause: DirectoryNotEmptyException becomes "directory not empty".
      text = fault.getClass().getSimpleName().replace("Exception", "");
      return text.equals("IO") || text.equals("EOF")
          ? "it failed, or ended early"
          : text.replaceAll("(?<=[a-z])(?=[A-Z])", " ").toLowerCase(Locale.ROOT);
    }
    if (fault instanceof FileNotFoundException && text.endsWith(")")) {
      text = text.substring(text.lastIndexOf('(') + 1, text.length() - 1);
    }
    return Character.toLowerCase(text.charAt(0)) + text.substring(1);
  }
}
