package dev.thimble.agent.format.io;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A regular expression whose named groups are columns. Java allows no underscore in a group's name,
 * and not Python's {@code (?P<name>}, so the groups are renamed.
 *
 * @param names as the user wrote them
 * @param groups as {@code regex} has them
 */
public record LinePattern(Pattern regex, List<String> names, List<String> groups) {
  private static final Pattern PIECE =
      Pattern.compile(
          "(?s)\\\\Q.*?(?:\\\\E|$)|\\\\k<([^>]+)>|\\\\.|\\[\\^?\\]?(?:[^\\]\\\\]++|\\\\.)*+\\]|\\(\\?P?<([^=!>][^>]*)>");

  /** Throws an IllegalArgumentException that says what is wrong. */
  static LinePattern parse(String text) {
    List<String> names = new ArrayList<>();
    List<String> groups = new ArrayList<>();
    StringBuilder renamed = new StringBuilder();
    Matcher piece = PIECE.matcher(text);
    while (piece.find()) {
      String spelled = piece.group();
      if (piece.group(1) != null) {
        spelled = "\\k<g" + names.indexOf(piece.group(1)) + ">";
      } else if (piece.group(2) != null) {
        if (names.contains(piece.group(2))) {
          throw new IllegalArgumentException("two groups are called \"" + piece.group(2) + "\"");
        }
        groups.add("g" + names.size());
        spelled = "(?<g" + names.size() + ">";
        names.add(piece.group(2));
      }
      piece.appendReplacement(renamed, Matcher.quoteReplacement(spelled));
    }
    try {
      Pattern regex = Pattern.compile(piece.appendTail(renamed).toString());
      if (names.isEmpty()) {
        throw new IllegalArgumentException("it has no named group, such as (?<temp>[-0-9.]+)");
      }
      // Asking an empty match for each group refuses one that stands in a comment.
      Matcher empty = Pattern.compile("|" + regex.pattern()).matcher("");
      for (int i = 0; i < groups.size() && empty.find(0); i++) {
        empty.start(groups.get(i));
      }
      return new LinePattern(regex, List.copyOf(names), List.copyOf(groups));
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException("it is no regular expression: " + e.getDescription(), e);
    }
  }
}
