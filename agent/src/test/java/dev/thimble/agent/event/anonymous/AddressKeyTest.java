package dev.thimble.agent.event.anonymous;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.event.Addresses.Address;
import dev.thimble.agent.testing.Inputs;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AddressKeyTest {
  // The key of Crypto-PAn's published examples.
  private static final String HEX =
      "1522178d33a4cf80130a5b1649907d10d8988f837979652762574c2d2a842202";

  private final AddressKey key = new AddressKey(HexFormat.of().parseHex(HEX));

  @Test
  void givesThePublishedValues() {
    assertThat(key.replaceIn("udp 128.11.68.132:53 > 129.118.74.4:80"))
        .isEqualTo("udp 135.242.180.132:53 > 134.136.186.123:80");
    assertThat(key.replaceIn("130.132.252.244")).isEqualTo("133.68.164.234");
    assertThat(key.replaceIn("tcp [::1]:22 > [2001:db8::1]:9"))
        .isEqualTo(
            "tcp [78ff:f001:9fc0:20df:8380:b1f1:704:ed]:22 > [4401:2bc:603f:d91d:27f:ff8e:e6f1:dc1e]:9");
    assertThat(key.replaceIn("53/::1/130.132.252.244"))
        .isEqualTo("53/78ff:f001:9fc0:20df:8380:b1f1:704:ed/133.68.164.234");
    assertThat(key.replaceIn("41 ::1 > ::1")).doesNotContain("::1").startsWith("41 78ff:");
  }

  @Test
  void keepsExactlyTheCommonPrefix() {
    Address first = key.replace(new Address(6, 0, 0));
    for (int bit = 0; bit < 64; bit++) {
      assertThat(
              Long.highestOneBit(key.replace(new Address(6, 1L << bit, 0)).high() ^ first.high()))
          .isEqualTo(1L << bit);
      assertThat(Long.highestOneBit(key.replace(new Address(6, 0, 1L << bit)).low() ^ first.low()))
          .isEqualTo(1L << bit);
    }
  }

  // The reference values for the key 00 to 0f, of no bytes and of the bytes 00 to 07.
  @Test
  void theSecretHashIsSipHash() {
    long low = 0x0706050403020100L;
    assertThat(SipHash.of(low, 0x0f0e0d0c0b0a0908L, new long[0])).isEqualTo(0x726fdb47dd0e0e31L);
    assertThat(SipHash.of(low, 0x0f0e0d0c0b0a0908L, new long[] {low}))
        .isEqualTo(0x93f5f5799a932462L);
  }

  @Test
  void readsAKeyHoweverItWasSaved(@TempDir Path folder) {
    Path file = folder.resolve("key");
    for (String text :
        new String[] {HEX, "0x" + HEX + "\n", "\uFEFF" + HEX.toUpperCase(Locale.ROOT) + "\r\n"}) {
      assertThat(AddressKey.read(Inputs.write(file, text)).id()).isEqualTo(key.id());
    }
    assertThat(AddressKey.read(Inputs.write(file, HexFormat.of().parseHex(HEX))).id())
        .isEqualTo(key.id());
    assertThatThrownBy(() -> AddressKey.read(Inputs.write(file, HEX.substring(1))))
        .hasMessageContaining("32 bytes or 64 hex digits")
        .hasMessageNotContaining(HEX.substring(1));
  }
}
