package dev.thimble.agent.format.text.column;

import java.util.List;

/** The one table of what a word in a column's name says about the column's role. */
public enum Vocabulary {
  TIME(
      "time timestamp datetime date ts epoch unix unixtime utc millis micros uptime elapsed zeit"
          + " uhrzeit datum fecha hora heure created updated"),
  TIME_OF_DAY("time hhmm hrmn zeit uhrzeit hora heure utc"),
  CALENDAR("year month day hour minute second yr mo dy hr yyyy yy mm dd hh doy weekday week dow"),
  YEAR("year yr yyyy yy jahr"),
  MONTH("month mon mo mm monat"),
  DAY("day dy dd tag"),
  HOUR("hour hr hh stunde"),
  MINUTE("minute min mm mn"),
  SECOND("second sec ss sekunde"),
  ROW_NUMBER(
      "id idx index no nr row rownum rowid record recno rn seq sequence line unnamed entryid"),
  /** The last word of a name that is never a measurement's. */
  LABEL(
      "id idx uid uuid serial sn mac addr address seq seqno sequence ttl status ok flag flags code"
          + " version ver fw firmware crc checksum mic pid lat latitude lon lng longitude uptime"
          + " elapsed millis micros unixtime timestamp"),
  /** The same, if the numbers are whole, and few or counting. */
  MAYBE_LABEL(
      "channel chan ch sensor device dev node station site location loc room zone unit pin port"
          + " type kind model mode state table protocol subtype button valid error err alarm"
          + " number num no nr sample packet frame step run iteration loop cycle counter msg qos"),
  /** The same, beside a latitude. */
  POSITION("alt altitude elevation elev ele long");

  private final String words;

  Vocabulary(String words) {
    this.words = " " + words + " ";
  }

  /** Whether a word in lower case is one of these. */
  public boolean has(String word) {
    return words.contains(" " + word + " ");
  }

  /** Whether a name is one of these words, and perhaps a unit. */
  public boolean names(String name) {
    List<String> parts = Names.wordsOf(name);
    return parts.size() == 1 && has(parts.get(0));
  }
}
