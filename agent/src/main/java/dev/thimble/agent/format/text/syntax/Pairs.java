package dev.thimble.agent.format.text.syntax;

import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.number.Units;
import dev.thimble.agent.format.number.WordSet;
import dev.thimble.agent.format.number.Words;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds each {@code name: value} and {@code name=value} of a line of free text, without allocating.
 *
 * <p>A name is the words before its sign, back to a time stamp, a punctuation mark or the last
 * value and its unit. In a tight {@code name=value} it is one word.
 */
public class Pairs {
  static final int MAX = 512;

  /** The unit of a value that is not a number. A number without a unit has 0. */
  public static final long TEXT = -1;

  static final int MAX_NAME = 64;
  private static final int MAX_BRACKETS = 16;
  private static final int LETTERS_OF_A_WORD = 4;
  private static final byte OTHER = 0;
  static final byte LETTER = 1;
  private static final byte QUOTE = 2;
  private static final byte BLANK = 3;
  private static final byte SIGN = 4;
  private static final byte BREAK = 5;
  private static final byte[] CLASSES = classes();

  private static final WordSet DEGREES = new WordSet("deg degree degrees");
  private static final WordSet STATES =
      new WordSet(
          "ok on off true false yes no open closed none null nan -nan inf ovf n/a err error fail failed - --");
  static final WordSet NO_NAMES =
      new WordSet("trace debug info notice warn warning error critical fatal");
  static final WordSet ZONES =
      new WordSet(
          "am pm utc gmt bst cet cest eet eest est edt cst cdt mst mdt pst pdt ist jst aest aedt");

  public final int[] nameFrom = new int[MAX];
  public final int[] nameTo = new int[MAX];
  public final int[] valueFrom = new int[MAX];
  public final int[] valueTo = new int[MAX];
  public final long[] units = new long[MAX];
  public int count;
  public boolean holdsNumber;
  // Where the stamp and any prefix end.
  int firstName;

  final boolean hexadecimal;
  byte[] bytes = new byte[0];
  int end;
  private final boolean numbersInNames;
  private final byte[][] keys;
  private @Nullable LineShapes shapes;

  // Whether other digits could give other pairs, as in the units m2 and m3.
  private boolean digitsMatter;

  /**
   * Creates a scanner.
   *
   * @param numbersInNames whether "Sensor 2" is a name, rather than a word and a counter
   * @param keys names whose value is surely the next word
   */
  public Pairs(boolean numbersInNames, boolean hexadecimal, byte[]... keys) {
    this.numbersInNames = numbersInNames;
    this.hexadecimal = hexadecimal;
    this.keys = keys;
  }

  private static byte[] classes() {
    byte[] classes = new byte[256];
    for (int c = 0; c < classes.length; c++) {
      if (c <= ' ') {
        classes[c] = c == ' ' || c <= '\r' && c >= '\t' || c == 0 ? BLANK : BREAK;
      } else if (c >= 0x80 || Words.isLetter(c)) {
        classes[c] = LETTER;
      } else if (c == ':' || c == '=') {
        classes[c] = SIGN;
      } else if (c == '"' || c == '\'') {
        classes[c] = QUOTE;
      } else {
        classes[c] = ",;|<>()[]{}!".indexOf(c) >= 0 ? BREAK : OTHER;
      }
    }
    return classes;
  }

  Pairs copy() {
    return new Pairs(numbersInNames, hexadecimal, keys);
  }

  /** Trades some memory for speed on a long text. */
  void rememberShapes() {
    shapes = new LineShapes();
    for (byte[] key : keys) {
      shapes = holdsDigit(key, 0, key.length) ? null : shapes;
    }
  }

  void scan(byte[] line, int start, int lineEnd) {
    if (bytes != line) {
      bytes = line;
    }
    end = lineEnd;
    if (shapes == null || !shapes.recall(line, start, end, this)) {
      digitsMatter = hexadecimal;
      count = 0;
      holdsNumber = false;
      firstName = end;
      findPairs(line, start);
      if (shapes != null && !digitsMatter) {
        shapes.keep(start, end, this);
      }
    }
  }

  private static boolean holdsDigit(byte[] text, int from, int to) {
    int at = from;
    while (at < to && !Bytes.isDigit(text[at])) {
      at++;
    }
    return at < to;
  }

  void findPairs(byte[] line, int start) {
    int phrase = -1;
    int word = -1;
    int wordEnd = -1;
    boolean afterClock = false;
    for (int at = start; at < end && count < MAX; ) {
      int kind = classAt(at);
      if (kind <= LETTER) {
        wordEnd = wordEnd(at);
        word = pastNoise(at, wordEnd);
        phrase = word > at ? -1 : phrase;
        at = wordEnd;
        boolean clock = Bytes.isDigit(line[word]) && isClock(word, at);
        if (clock || !joinsName(word, at, phrase >= 0, afterClock)) {
          phrase = -1;
        } else if (phrase < 0) {
          phrase = word;
        }
        afterClock = clock || (afterClock && phrase < 0);
      } else if (kind == SIGN && phrase >= 0) {
        boolean tight = line[at] == '=' && wordEnd == at && classAt(at + 1) != BLANK;
        at = readValue(tight || wordEnd - phrase > MAX_NAME ? word : phrase, wordEnd, at + 1);
        phrase = -1;
        afterClock = false;
      } else if (kind == BLANK || (kind == QUOTE && signFollows(at + 1))) {
        at++;
      } else if (tagEnd(at, start) > 0) {
        at = tagEnd(at, start);
        phrase = -1;
      } else if (phrase >= 0 && bracketsEnd(at) > 0) {
        at = wordEnd = bracketsEnd(at);
      } else {
        phrase = -1;
        at++;
      }
    }
  }

  /** Where a word starts if a bad connection has put noise before it, as in "A*Temperature". */
  private int pastNoise(int from, int to) {
    for (int at = to - 2; at >= from; at--) {
      int c = bytes[at] & 0xFF;
      boolean garbled = c >= 0xF8 || (c == 0xBD && at > from && bytes[at - 1] == (byte) 0xBF);
      boolean capital = bytes[at + 1] >= 'A' && bytes[at + 1] <= 'Z';
      if ((c == '*' || c == '?' || c == '~' || (garbled && capital))
          && to - at > LETTERS_OF_A_WORD
          && Words.isLetter(bytes[at + 1])) {
        return at + 1;
      }
    }
    return from;
  }

  /** The end of a logger's tag that adjoins another, as in "[D][sensor:094]"; or 0. */
  private int tagEnd(int open, int start) {
    if (bytes[open] != '['
        || open < start + 3
        || bytes[open - 1] != ']'
        || !Words.isLetter(bytes[open - 2])) {
      return 0;
    }
    int colon = wordEnd(open + 1);
    int close = colon + 1 + Bytes.digitsAt(bytes, colon + 1, end);
    return close < end && bytes[colon] == ':' && bytes[close] == ']' ? close + 1 : 0;
  }

  /** Whether a name ends as {@code name} does, and so may be that one with noise before it. */
  boolean endsWith(int pair, byte[] name) {
    int from = nameTo[pair] - name.length;
    return name.length > 2
        && from > nameFrom[pair]
        && Arrays.equals(bytes, from, nameTo[pair], name, 0, name.length);
  }

  /** Whether a name is spelled as {@code name} is, but for letter case and blanks. */
  boolean isNamed(int pair, byte[] name) {
    int at = nameFrom[pair];
    int to = nameTo[pair];
    if (name.length == 1) {
      // A "t" and a "T" are often two things.
      return to - at == 1 && bytes[at] == name[0];
    }
    if (to - at == name.length && Arrays.equals(bytes, at, to, name, 0, name.length)) {
      return true;
    }
    for (byte wanted : name) {
      byte c = bytes[at];
      if (at == to) {
        return false;
      } else if (wanted == ' ' && Row.isBlank(c)) {
        at = pastBlanks(at);
      } else if (c == wanted || ((c ^ wanted) == 0x20 && Words.isLetter(c))) {
        at++;
      } else {
        return false;
      }
    }
    return at == to;
  }

  int wordEnd(int from) {
    int at = from;
    while (true) {
      while (at < end && CLASSES[bytes[at] & 0xFF] <= LETTER) {
        at++;
      }
      boolean escaped = at < end && at > from && bytes[at - 1] == '\\';
      if (!escaped && !(Bytes.isDigit(bytes[from]) && joinsDigits(at, ':'))) {
        return at;
      }
      at += 1 + (escaped ? 0 : Bytes.digitsAt(bytes, at + 1, end));
      if (!escaped && opensWord(at)) {
        return at;
      }
    }
  }

  /** Whether more letters follow than a clock's AM or zone has, as in "0:15Humidity: 96". */
  private boolean opensWord(int from) {
    int at = from;
    while (at - from < LETTERS_OF_A_WORD && classAt(at) == LETTER) {
      at++;
    }
    return at - from == LETTERS_OF_A_WORD;
  }

  private boolean joinsName(int from, int to, boolean continues, boolean afterClock) {
    int at = from;
    while (at < to && classAt(at) != LETTER) {
      at++;
    }
    if (at == to) {
      return continues
          && numbersInNames
          && to - from <= 3
          && (Bytes.isDigit(bytes[from]) || bytes[from] == '#');
    }
    if (continues || classAt(to) == SIGN) {
      return true;
    }
    return signFollows(to)
        || !(NO_NAMES.holds(bytes, from, to) || (afterClock && ZONES.holds(bytes, from, to)));
  }

  private boolean isClock(int from, int to) {
    return Bytes.indexOf(bytes, from, to, Bytes.repeat(':')) < to;
  }

  /** The end of a unit in brackets that closes a name, or 0. */
  private int bracketsEnd(int open) {
    if (bytes[open] != '(' && bytes[open] != '[') {
      return 0;
    }
    for (int at = open + 1; at < end && at - open < MAX_BRACKETS; at++) {
      if (bytes[at] == ')' || bytes[at] == ']') {
        return !Bytes.isDigit(bytes[open + 1]) && signFollows(at + 1) ? at + 1 : 0;
      }
    }
    return 0;
  }

  /** Adds a pair, and returns where the next may start. */
  private int readValue(int name, int nameEnd, int afterSign) {
    int pair = count++;
    nameFrom[pair] = name;
    nameTo[pair] = nameEnd;
    int from = pastBlanks(afterSign);
    int to = numberEnd(from);
    valueFrom[pair] = from;
    valueTo[pair] = to;
    int next =
        to > from && !joinsDigits(to, ':') && !joinsDigits(to, '/') && !joinsDigits(to, '-')
            ? readUnit(pair, to)
            : -1;
    if (next < 0) {
      units[pair] = TEXT;
      next = readText(pair, from, from == afterSign);
    } else {
      holdsNumber = true;
    }
    firstName = next > from ? Math.min(firstName, name) : firstName;
    return next;
  }

  int numberEnd(int from) {
    int at = from;
    while (hexadecimal
        && at < end
        && (Character.digit(bytes[at], 16) >= 0 || (at == from + 1 && (bytes[at] | 0x20) == 'x'))) {
      at++;
    }
    if (at > from
        && classAt(at) != LETTER
        && bytes[at] != '.'
        && (isDigitAt(from) || !signFollows(at))) {
      return at;
    }
    at = from;
    if (bytes[at] == '-' || bytes[at] == '+') {
      at++;
    } else if (bytes[at] == (byte) 0xE2 && bytes[at + 1] == (byte) 0x88) {
      at += 3;
    }
    int first = at;
    while (at < end
        && (Bytes.isDigit(bytes[at])
            || (bytes[at] == '.' && isDigitAt(at + 1))
            || joinsDigits(at, ','))) {
      at++;
    }
    if (at > first && at < end && (bytes[at] | 0x20) == 'e') {
      int power = bytes[at + 1] == '-' || bytes[at + 1] == '+' ? at + 2 : at + 1;
      at = isDigitAt(power) ? power + Bytes.digitsAt(bytes, power, end) : at;
    }
    return at > first ? at : from;
  }

  /** Returns the end of the number's unit, or -1 if the number is only the start of a code. */
  int readUnit(int pair, int number) {
    units[pair] = 0;

    int from = pastBlanks(number);
    int to = unitEnd(from);
    if (to == from || (signFollows(to) && Words.isLetter(bytes[from]))) {
      return number;
    }
    if (!Units.isUnit(bytes, from, to)) {
      if (from > number || classAt(from) != LETTER) {
        return number;
      }
      for (int at = from; at < to; at++) {
        // Hexadecimal, or a code.
        if (bytes[from] == 'x' || (Bytes.isDigit(bytes[at]) && bytes[at - 1] != 'm')) {
          return -1;
        }
      }
    }
    int scale = pastBlanks(to);
    boolean degrees = bytes[to - 1] == (byte) 0xB0 || DEGREES.holds(bytes, from, to);
    if (degrees && Units.isUnit(bytes, scale, unitEnd(scale)) && !signFollows(unitEnd(scale))) {
      from = scale;
      to = unitEnd(scale);
    }
    units[pair] = WordSet.pack(bytes, from, to);
    digitsMatter |= holdsDigit(bytes, from, to);
    // As in "15.3C/59.6F", the reading comes again in another unit.
    return bytes[to] == '/' && classAt(wordEnd(to)) != SIGN ? wordEnd(to) : to;
  }

  private int unitEnd(int from) {
    int at = from < end && bytes[from] == '\'' && classAt(from + 1) == LETTER ? from + 1 : from;
    while (classAt(at) <= LETTER && !(bytes[at] == '/' && isDigitAt(at + 1))) {
      at++;
    }
    while (at > from && bytes[at - 1] == '.') {
      at--;
    }
    return at;
  }

  private int readText(int pair, int from, boolean tight) {
    if (classAt(from) == QUOTE) {
      int close = from + 1;
      while (close < end && bytes[close] != bytes[from]) {
        close += bytes[close] == '\\' ? 2 : 1;
      }
      valueFrom[pair] = from + 1;
      valueTo[pair] = Math.min(close, end);
      return Math.min(close + 1, end);
    }
    int to = wordEnd(from);
    if (to > from && Bytes.isDigit(bytes[from])) {
      // A date goes on with its time of day, and that with its AM.
      int clock = pastBlanks(to);
      to = isDigitAt(clock) && isClock(clock, wordEnd(clock)) ? wordEnd(clock) : to;
      int half = pastBlanks(to);
      to =
          ZONES.holds(bytes, half, wordEnd(half)) && !signFollows(wordEnd(half))
              ? wordEnd(half)
              : to;
    } else if (signFollows(to) && !(tight && classAt(to) == BLANK)) {
      to = from;
    }
    valueTo[pair] = to;
    if (STATES.holds(bytes, from, to)) {
      int unit = pastBlanks(to);
      int unitEnd = unitEnd(unit);
      return unitEnd > unit && Units.isUnit(bytes, unit, unitEnd) && !signFollows(unitEnd)
          ? unitEnd
          : to;
    }
    // After a tag such as "logger:", the word is the start of the next name.
    boolean isValue = tight || holdsNumber || isDigitAt(from);
    for (byte[] key : keys) {
      isValue |= isNamed(pair, key);
    }
    return isValue ? to : from;
  }

  int classAt(int at) {
    return at < end ? CLASSES[bytes[at] & 0xFF] : BREAK;
  }

  boolean signFollows(int at) {
    return classAt(pastBlanks(at)) == SIGN;
  }

  boolean joinsDigits(int at, char mark) {
    return bytes[at] == mark && isDigitAt(at + 1) && Bytes.isDigit(bytes[at - 1]);
  }

  boolean isDigitAt(int at) {
    return at < end && Bytes.isDigit(bytes[at]);
  }

  private int pastBlanks(int from) {
    int at = from;
    while (at < end && Row.isBlank(bytes[at])) {
      at++;
    }
    return at;
  }
}
