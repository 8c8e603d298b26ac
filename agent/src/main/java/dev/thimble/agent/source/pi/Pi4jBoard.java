package dev.thimble.agent.source.pi;

import com.pi4j.Pi4J;
import com.pi4j.context.Context;
import com.pi4j.io.gpio.digital.DigitalInput;
import com.pi4j.io.gpio.digital.DigitalInputProvider;
import com.pi4j.io.gpio.digital.PullResistance;
import com.pi4j.io.i2c.I2C;
import com.pi4j.io.i2c.I2CProvider;
import com.pi4j.provider.Provider;
import dev.thimble.agent.support.InputException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Opens pins and chips through the given Pi4J providers and no others: Pi4J's own search would fall
 * back to mocks. What is opened stays open, since Pi4J cannot release a line and ask for it again.
 */
final class Pi4jBoard implements Board {
  private final Started<I2CProvider> chips;
  private final Started<DigitalInputProvider> lines;

  Pi4jBoard(Supplier<I2CProvider> chips, Supplier<DigitalInputProvider> lines) {
    this.chips = new Started<>(chips);
    this.lines = new Started<>(lines);
  }

  @Override
  public synchronized I2C chip(int bus, int address) {
    String id = "thimble-i2c-" + bus + "-" + address;
    Context context = chips.context();
    return context.registry().exists(id)
        ? context.registry().get(id, I2C.class)
        : chips
            .provider()
            .create(I2C.newConfigBuilder(context).id(id).bus(bus).device(address).build());
  }

  @Override
  public synchronized DigitalInput line(int number, PullResistance pull, long debounceMicros) {
    String id = "thimble-gpio-" + number;
    Context context = lines.context();
    if (!context.registry().exists(id)) {
      return lines
          .provider()
          .create(
              DigitalInput.newConfigBuilder(context)
                  .id(id)
                  .address(number)
                  .pull(pull)
                  .debounce(debounceMicros)
                  .build());
    }
    DigitalInput line = context.registry().get(id, DigitalInput.class);
    if (line.config().pull() != pull || line.config().debounce() != debounceMicros) {
      throw new InputException(
          "another stream reads this line with another pull or debounce; make them the same");
    }
    return line;
  }

  /** A provider in a context of its own, made on first use, so that I2C needs no GPIO. */
  private static final class Started<P extends Provider<?, ?, ?>> {
    private final Supplier<P> maker;
    private @Nullable P provider;

    Started(Supplier<P> maker) {
      this.maker = maker;
    }

    P provider() {
      if (provider == null) {
        P made = maker.get();
        Context context = Pi4J.newContextBuilder().noAutoDetect().add(made).build();
        // Pi4J only logs the failure of a provider.
        if (!context.providers().exists(made.id())) {
          context.shutdown();
          throw new IllegalStateException("its " + made.id() + " provider did not start");
        }
        provider = made;
      }
      return provider;
    }

    Context context() {
      return provider().context();
    }
  }
}
