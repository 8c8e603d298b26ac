package dev.thimble.agent.cli;

import dev.thimble.agent.support.settings.Numbers;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a flag's whole number, written as 1000000, 1_000_000, 1e6 or 2^20. */
public final class Count implements ITypeConverter<Long> {
  @Override
  public Long convert(String text) {
    try {
      return Numbers.whole(text);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }
}
