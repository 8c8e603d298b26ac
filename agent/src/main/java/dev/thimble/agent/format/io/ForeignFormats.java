package dev.thimble.agent.format.io;

import dev.thimble.agent.support.InputException;

/** Knows formats that people may hand in by mistake, and says how to convert them. */
public final class ForeignFormats {
  private static final String EXPORT = "export the table as CSV";
  private static final String EDITCAP = "convert it with editcap -F pcapng";

  private ForeignFormats() {}

  /** Throws if the input starts as one of them does. */
  public static void refuse(ByteInput in) {
    refuse(in, "PK\3\4", "a zip archive or a spreadsheet (xlsx, ods)", "unzip it, or " + EXPORT);
    refuse(in, "\320\317\21\340", "an old Office file (xls)", EXPORT);
    refuse(in, "\3757zXZ\0", "xz data", "pipe it in through xz -dc");
    refuse(in, "(\265/\375", "zstd data", "pipe it in through zstd -dc");
    refuse(in, "\4\"M\30", "lz4 data", "pipe it in through lz4 -dc");
    refuse(in, "P*M\30", "zstd data", "pipe it in through zstd -dc");
    refuse(in, "\2!L\30", "lz4 data", "pipe it in through lz4 -dc");
    refuse(in, "7z\274\257", "a 7z archive", "unpack it");
    for (char level = '1'; level <= '9' && in.peek(0) == 'B'; level++) {
      refuse(in, "BZh" + level, "bzip2 data", "pipe it in through bzip2 -dc");
    }
    refuse(in, "SQLite format 3\0", "an SQLite database", EXPORT);
    refuse(in, "PAR1\25", "a Parquet file", EXPORT);
    refuse(in, "%PDF-", "a PDF document", EXPORT);
    refuse(in, "<?xml", "XML", EXPORT);
    refuse(in, "<!DOCTYPE", "a web page", "download the raw file");
    refuse(in, "<!doctype", "a web page", "download the raw file");
    refuse(in, "version https://git-lfs", "a Git LFS pointer", "run git lfs pull");
    refuse(in, "snoop\0\0\0", "a snoop capture", EDITCAP);
    refuse(in, "btsnoop\0", "a btsnoop capture", EDITCAP);
  }

  private static void refuse(ByteInput in, String magic, String format, String advice) {
    for (int i = 0; i < magic.length(); i++) {
      if (in.peek(i) != magic.charAt(i)) {
        return;
      }
    }
    throw new InputException(
        in.name() + ": this is " + format + ", which Thimble does not read; " + advice);
  }
}
