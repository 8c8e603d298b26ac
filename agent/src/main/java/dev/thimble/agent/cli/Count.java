package dev.thimble.agent.cli;

import java.math.BigDecimal;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a whole number written as 1000000, 1_000_000, 1e6 or 2^20. */
public final class Count implements ITypeConverter<Long> {
  @Override
  public Long convert(String text) {
    try {
      if (text.matches("[0-9]{1,9}\\^[0-9]{1,2}")) {
        String[] parts = text.split("\\^", 2);
        return new BigDecimal(parts[0]).pow(Integer.parseInt(parts[1])).longValueExact();
      }
      return new BigDecimal(text.replace("_", "")).longValueExact();
    } catch (NumberFormatException | ArithmeticException e) {
      throw new TypeConversionException("'" + text + "' is not a whole number below 2^63");
    }
  }
}
