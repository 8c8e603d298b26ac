package dev.thimble.agent.format.text.syntax;

import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.io.LinePattern;
import dev.thimble.agent.format.io.RowException;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.scan.Lines;
import java.util.Arrays;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** A line that a user's regular expression reads. Its named groups are the columns. */
public final class PatternRow extends Row {
  private static final long STEPS_A_LINE = 20_000_000;

  private final LinePattern pattern;
  private final TextEncoding encoding;
  private final String name;
  private final Text text = new Text();
  private final Matcher matcher;
  // Whether each line is a topic, a tab and a message. The topic is one more column.
  private final boolean topics;
  private boolean tried;
  private boolean matches;

  public PatternRow(LinePattern pattern, TextEncoding encoding, String name, boolean topics) {
    this.topics = topics;
    this.pattern = pattern;
    this.encoding = encoding;
    this.name = name;
    matcher = pattern.regex().matcher("");
  }

  @Override
  public void point(byte[] array, int recordStart, int recordEnd) {
    super.point(array, recordStart, recordEnd);
    tried = false;
  }

  public boolean matches() {
    if (!tried) {
      tried = true;
      matches = false;
      text.decode();
      try {
        matches = matcher.reset(text).find();
      } catch (StackOverflowError e) {
        throw stopped("repeats a group too often");
      }
    }
    return matches;
  }

  private int textStart() {
    return topics ? Math.min(Bytes.indexOf(bytes, start, end, Bytes.repeat('\t')) + 1, end) : start;
  }

  private RowException stopped(String cause) {
    return new RowException(
        name
            + ":"
            + number
            + ": --pattern "
            + cause
            + " on this line; avoid a repeat inside a repeat, such as (a+)+, and prefer [^,]* to .*");
  }

  @Override
  public boolean find(int column) {
    if (column == pattern.groups().size()) {
      return topics && take(start, textStart() - 1);
    }
    String group = pattern.groups().get(column);
    return matches()
        && matcher.start(group) >= 0
        && take(text.offsets[matcher.start(group)], text.offsets[matcher.end(group)]);
  }

  /** A group in another branch of the pattern is about another quantity. */
  @Override
  public boolean isAboutAnother(int column) {
    return true;
  }

  @Override
  public boolean isComment() {
    return super.isComment() && !matches();
  }

  @Override
  public @Nullable String flaw(Lines lines) {
    return matches() ? null : "the line does not match --pattern";
  }

  /** The line's characters. Counting the looks at them is the one way to stop a matcher. */
  private final class Text implements CharSequence {
    private char[] chars = new char[0];
    private int[] offsets = new int[0];
    private int length;
    private long steps;

    void decode() {
      if (offsets.length <= end - start) {
        chars = new char[end - start + 256];
        offsets = new int[chars.length];
      }
      length = 0;
      steps = 0;
      for (int at = textStart(); at < end; ) {
        int size = encoding.characterSize(bytes, at, end);
        if (bytes[at] >= 0) {
          offsets[length] = at;
          chars[length++] = (char) bytes[at];
        } else {
          String character = encoding.decode(bytes, at, at + size);
          character.getChars(0, character.length(), chars, length);
          Arrays.fill(offsets, length, length + character.length(), at);
          length += character.length();
        }
        at += size;
      }
      offsets[length] = end;
    }

    @Override
    public char charAt(int index) {
      if (++steps > STEPS_A_LINE) {
        throw stopped("backtracks without end");
      }
      return chars[index];
    }

    @Override
    public int length() {
      return length;
    }

    @Override
    public CharSequence subSequence(int first, int last) {
      return new String(chars, first, last - first);
    }

    @Override
    public String toString() {
      return new String(chars, 0, length);
    }
  }
}
