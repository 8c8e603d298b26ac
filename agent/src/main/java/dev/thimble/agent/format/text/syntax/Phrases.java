package dev.thimble.agent.format.text.syntax;

import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.number.Units;
import dev.thimble.agent.format.number.WordSet;

/**
 * Finds the numbers of a line that has no sign between name and value, without allocating. Each is
 * named by the words before it: {@code took 420 ms}, {@code GPU@40C}, {@code 1-0:1.7.0(0.4*kW)}. A
 * name in quotes holds until the next number, whatever words come between.
 */
public final class Phrases extends Pairs {
  private static final WordSet DATE_WORDS =
      new WordSet("jan feb mar apr may jun jul aug sep oct nov dec mon tue wed thu fri sat sun");

  // The name so far; it starts at -1 if there is none.
  private int name;
  private int nameEnd;
  private boolean quoted;

  public Phrases(boolean hexadecimal) {
    super(true, hexadecimal);
  }

  @Override
  Pairs copy() {
    return new Phrases(hexadecimal);
  }

  @Override
  void findPairs(byte[] line, int start) {
    name = -1;
    for (int at = start; at < end && count < MAX; ) {
      int number = name < 0 && !isDigitAt(at) ? at : numberEnd(at);
      int c = line[at];
      int close =
          c == '\'' || c == '"' || c == '('
              ? Bytes.indexOf(line, at + 1, end, Bytes.repeat(c == '(' ? ')' : c))
              : end;
      if (number > at) {
        at = readNumber(at, number);
      } else if (classAt(at) == LETTER) {
        at = readWord(at);
      } else if (c != '(' && close < end && classAt(at + 1) == LETTER && signFollows(close + 1)) {
        startName(at + 1, close);
        quoted = true;
        at = close + 1;
      } else if (c == '('
          && name >= 0
          && close < end
          && close > at + 1
          && Units.isUnit(line, at + 1, close)) {
        at = close + 1;
        nameEnd = quoted ? nameEnd : at;
      } else {
        name = ",;|[]{})".indexOf(c) >= 0 || (c == '(' && numberEnd(at + 1) == at + 1) ? -1 : name;
        at++;
      }
    }
  }

  private void startName(int from, int to) {
    name = from;
    nameEnd = to;
    quoted = false;
  }

  private int readWord(int from) {
    int to = Bytes.indexOf(bytes, from, wordEnd(from), Bytes.repeat('@'));
    if (name >= 0 && (quoted || to - name <= MAX_NAME)) {
      nameEnd = quoted ? nameEnd : to;
    } else {
      startName(
          DATE_WORDS.holds(bytes, from, to)
                  || NO_NAMES.holds(bytes, from, to)
                  || ZONES.holds(bytes, from, to)
              ? -1
              : from,
          to);
    }
    return to;
  }

  private int readNumber(int from, int to) {
    int rest = joinsDigits(to, '/') ? numberEnd(to + 1) : to;
    if (joinsDigits(rest, ':') || joinsDigits(rest, '-') || joinsDigits(rest, '/')) {
      // A time, a date or an address ends a name. Before a bracket, such a code is the name.
      while (classAt(rest) <= LETTER || joinsDigits(rest, ':')) {
        rest++;
      }
      startName(rest < end && bytes[rest] == '(' ? from : -1, rest);
      return rest;
    }
    if (name >= 0 && signFollows(to)) {
      nameEnd = quoted ? nameEnd : to;
      return to;
    }
    int next = readUnit(count, rest);
    if (next > 0
        && next + 2 < end
        && bytes[next] == ')'
        && bytes[next + 1] == '('
        && isDigitAt(next + 2)) {
      // Of several numbers in brackets, the last is the reading.
      return next + 2;
    }
    if (next > 0 && name >= 0) {
      nameFrom[count] = name;
      nameTo[count] = nameEnd;
      valueFrom[count] = from;
      valueTo[count++] = to;
      holdsNumber = true;
      firstName = Math.min(firstName, name);
    }
    name = -1;
    return next > 0 ? next : wordEnd(to);
  }
}
