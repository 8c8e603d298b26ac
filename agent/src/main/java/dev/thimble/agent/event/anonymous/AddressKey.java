package dev.thimble.agent.event.anonymous;

import dev.thimble.agent.event.Addresses;
import dev.thimble.agent.event.Addresses.Address;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** The secret of {@code anonymize}, and all that is done with it. Thread-safe. */
public final class AddressKey {
  private static final int BYTES = 32;
  // An address in a flow's text: IPv4, IPv6 in brackets, or IPv6 that stands alone.
  private static final Pattern ADDRESS =
      Pattern.compile("\\d+(\\.\\d+){3}|(?<=^|[ /\\[])[0-9a-f]*:[0-9a-f:]+");

  private final CryptoPan cryptoPan;
  private final long hashKey0;
  private final long hashKey1;
  private final String id;

  /** The key with these 32 bytes. */
  public AddressKey(byte[] secret) {
    cryptoPan = new CryptoPan(secret);
    try {
      ByteBuffer derived = ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(secret));
      hashKey0 = derived.getLong();
      hashKey1 = derived.getLong();
      id = HexFormat.of().toHexDigits(derived.getInt());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java has no SHA-256", e);
    }
  }

  /** Reads a file of 32 bytes or of 64 hex digits. A fault is an InputException. */
  public static AddressKey read(Path file) {
    byte[] bytes;
    try (InputStream in = new FileInputStream(file.toFile())) {
      bytes = in.readNBytes(1024);
    } catch (IOException e) {
      throw IoFaults.cannot("read", file, e);
    }
    String digits = new String(bytes, StandardCharsets.UTF_8).replaceAll("[\\s\\uFEFF]", "");
    if (digits.matches("(0x)?\\p{XDigit}{64}")) {
      return new AddressKey(HexFormat.of().parseHex(digits.replace("0x", "")));
    }
    if (bytes.length != BYTES) {
      throw new InputException(
          file
              + ": a key is 32 bytes or 64 hex digits; make one with: head -c 32 /dev/urandom >site.key");
    }
    return new AddressKey(bytes);
  }

  /** Eight hex digits that tell this key from others, and do not reveal it. */
  public String id() {
    return id;
  }

  /** The address that is published in place of this one. */
  public Address replace(Address address) {
    return cryptoPan.replace(address);
  }

  /** Replaces both addresses of a flow, if it has any. */
  public void replaceIn(Flow flow) {
    for (int word = 1; flow.ipVersion() != 0 && word < Flow.WORDS; word += 2) {
      Address other = replace(new Address(flow.ipVersion(), flow.word(word), flow.word(word + 1)));
      flow.setWord(word, other.high());
      flow.setWord(word + 1, other.low());
    }
  }

  /** Replaces the addresses in the text of any {@code FlowField}. */
  public String replaceIn(String field) {
    return ADDRESS.matcher(field).replaceAll(found -> replaceText(found.group()));
  }

  private String replaceText(String address) {
    try {
      Address other = replace(Addresses.parse(address));
      return Addresses.format(other.version(), other.high(), other.low());
    } catch (IllegalArgumentException e) {
      // Such as a time of day.
      return address;
    }
  }

  /** A hash from which no one without the key can find the words. Never allocates. */
  public long hash(long[] words) {
    return SipHash.of(hashKey0, hashKey1, words);
  }
}
