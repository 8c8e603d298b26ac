package dev.thimble.agent.source;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import java.io.InputStream;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Standard input, or another stream that can be read only once. */
public final class PipeSource implements LiveSource {
  private final InputStream in;
  private final String name;
  private ReadOptions options;

  /** Standard input. */
  public static LiveSource of(SourceRequest request) {
    return new PipeSource(System.in, request.source(), request.textOptions());
  }

  /** Reads {@code in}, which errors call {@code name}. */
  public PipeSource(InputStream in, String name, ReadOptions options) {
    this.in = in;
    this.name = name;
    this.options = options;
  }

  @Override
  public EventReader open() {
    return Traces.openLive(Pump.start(in, name, 1 << 16), name, options);
  }

  @Override
  public @Nullable EventShape shape() {
    return null;
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    return FirstRecord.describe(this::open, admit);
  }

  @Override
  public void preferColumn(String name) {
    options = options.preferring(name);
  }

  @Override
  public boolean isFinite() {
    return true;
  }
}
