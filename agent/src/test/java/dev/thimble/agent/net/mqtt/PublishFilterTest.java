package dev.thimble.agent.net.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.core.testing.Rounds;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PublishFilterTest {
  private static final String CONNACK = "20020000";
  private static final String PINGRESP = "d000";
  private static final byte[] SESSION =
      HexFormat.of()
          .parseHex(CONNACK + "3105000161" + "3132" + PINGRESP + "3206000162" + "0007" + "33");

  private final List<String> messages = new ArrayList<>();

  @Test
  void messagesAreTakenOutAndTheRestIsPassedOn() {
    assertThat(passed(SESSION)).isEqualTo(CONNACK + PINGRESP);
    assertThat(messages).containsExactly("a12 1 true", "b3 1 false");
  }

  @Test
  void damageEndsTheSessionAndNothingElse() {
    Random random = new Random(1);
    for (int i = 0; i < Rounds.of(20_000); i++) {
      assertThat(passed(Inputs.mutate(SESSION, random)).length())
          .isLessThanOrEqualTo(2 * SESSION.length);
    }
  }

  // Every session ends in an IOException, if only at the end of its bytes.
  private String passed(byte[] sent) {
    InputStream in =
        new PublishFilter(
            new ByteArrayInputStream(sent),
            (bytes, topicLength, length, retained) ->
                messages.add(
                    new String(bytes, 0, length, StandardCharsets.UTF_8)
                        + " "
                        + topicLength
                        + " "
                        + retained));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    assertThatThrownBy(() -> in.transferTo(out)).isInstanceOf(IOException.class);
    return HexFormat.of().formatHex(out.toByteArray());
  }
}
