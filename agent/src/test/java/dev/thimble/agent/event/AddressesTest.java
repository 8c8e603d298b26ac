package dev.thimble.agent.event;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.event.Addresses.Address;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressesTest {
  @ParameterizedTest
  @CsvSource({
    "255.0.2.1, 255.0.2.1",
    "0:0:0:0:0:0:0:0, ::",
    "0:0:0:0:0:0:0:1, ::1",
    "FE80:0:0:0:0:0:0:0, fe80::",
    "2001:db8:0:1:1:1:1:1, 2001:db8:0:1:1:1:1:1",
    "2001:db8:0:0:1:0:0:1, 2001:db8::1:0:0:1",
    "2001:0:0:1:0:0:0:1, 2001:0:0:1::1",
    "::ffff:1.2.3.4, ::ffff:102:304"
  })
  void areWrittenInTheShortForm(String text, String shortForm) {
    Address address = Addresses.parse(text);
    assertThat(Addresses.format(address.version(), address.high(), address.low()))
        .isEqualTo(shortForm);
    assertThat(Addresses.parse(shortForm)).isEqualTo(address);
  }

  @ParameterizedTest
  @ValueSource(strings = {"localhost", "1.2.3", "1.2.3.256", "1::2::3", "cafe", ""})
  void namesAreNeverLookedUp(String text) {
    assertThatThrownBy(() -> Addresses.parse(text)).hasMessageContaining("not an IP address");
  }
}
