package dev.thimble.agent.format.number;

import dev.thimble.agent.format.io.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** The one table of units: what may follow a number, fill a column, or stand below a name. */
public final class Units {
  private static final WordSet WORDS =
      new WordSet(
          "c f k degc degf deg degree degrees celsius fahrenheit kelvin rh percent v mv kv volt volts"
              + " a ma ua amp amps w mw kw watt watts wh kwh mah ah va var pa hpa kpa mpa bar mbar mb psi"
              + " atm mmhg inhg ppm ppb lx lux db dba dbm hz khz mhz ghz rpm bpm cpm s ms us ns sec secs"
              + " seconds min m mm cm km ft inch inches meter meters metres mph kph kmh knots g mg kg lb lbs"
              + " l ml litres liters ohm ohms kohm kohms ut ntu kb gb kib mib gib kbps mbps gbps bytes"
              + " kbytes mbytes gbytes oz mwh uv nm kn");

  private Units() {}

  /** Whether a word is a unit. {@code text} must have 8 readable bytes past {@code to}. */
  public static boolean isUnit(byte[] text, int from, int to) {
    int first = text[from] & 0xFF;
    int sign = first == 0xC2 || first == 0xCE ? text[from + 1] & 0xFF : first;
    boolean symbol = "%*^'".indexOf(first) >= 0 || sign == 0xB0 || sign == 0xBA || sign == 0xB5;
    boolean ratio =
        (first >= 0x80 || Words.isLetter(first))
            && Bytes.indexOf(text, from, to, Bytes.repeat('/')) < to;
    return from < to && (symbol || ratio || WORDS.holds(text, from, to));
  }

  /** The same for a cell, in which each char stands for a byte. A path or a topic is no unit. */
  public static boolean isUnit(String raw) {
    byte[] text =
        Arrays.copyOf(raw.getBytes(StandardCharsets.ISO_8859_1), raw.length() + Long.BYTES);
    int slash = raw.indexOf('/');
    return raw.length() <= (slash < 0 ? 10 : Math.min(slash, 6) + 4)
        && raw.indexOf(' ') < 0
        && isUnit(text, 0, raw.length());
  }
}
