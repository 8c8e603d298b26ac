package dev.thimble.sim.cli;

import java.math.BigDecimal;
import java.math.MathContext;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a number written as 0.0625, 1e-8 or 1/16. */
final class Ratio implements ITypeConverter<Double> {
  @Override
  public Double convert(String text) {
    int slash = text.indexOf('/');
    try {
      if (slash < 0) {
        return new BigDecimal(text).doubleValue();
      }
      BigDecimal divisor = new BigDecimal(text.substring(slash + 1));
      return new BigDecimal(text.substring(0, slash))
          .divide(divisor, MathContext.DECIMAL128)
          .doubleValue();
    } catch (NumberFormatException | ArithmeticException e) {
      throw new TypeConversionException("'" + text + "' is not a number such as 0.001 or 1/16");
    }
  }
}
