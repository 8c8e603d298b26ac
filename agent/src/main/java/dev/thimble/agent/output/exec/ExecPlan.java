package dev.thimble.agent.output.exec;

import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.output.StreamInfo;
import dev.thimble.agent.output.WireCost;
import dev.thimble.agent.output.budget.Tariff;
import dev.thimble.agent.output.forward.ForwardingKeys;
import dev.thimble.agent.output.forward.ForwardingOutput;
import dev.thimble.agent.source.process.Child;
import dev.thimble.agent.source.process.Programs;
import dev.thimble.agent.support.settings.Keys;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** The keys of an {@code exec} output. */
public final class ExecPlan implements OutputPlan {
  private static final long USUAL_TIMEOUT = TimeUnit.MINUTES.toNanos(1);

  private final List<String> command;
  private final Child.Limit limit;
  private final ForwardingKeys forwarding;

  private ExecPlan(Keys keys) {
    command = Programs.command(keys, "[\"send-sms\", \"--stdin\"]");
    limit =
        new Child.Limit(
            Objects.requireNonNullElse(keys.span("timeout", false), USUAL_TIMEOUT), false);
    forwarding = ForwardingKeys.read(keys);
  }

  /** Reads the keys. */
  public static OutputPlan read(Keys keys) {
    return new ExecPlan(keys);
  }

  @Override
  public void admit(String device, List<StreamInfo> streams) {
    forwarding.admit(device, streams, budget -> Tariff.PAYLOADS_ONLY);
  }

  @Override
  public WireCost cost(String device) {
    return forwarding.cost(Tariff.PAYLOADS_ONLY, 0, result -> 0);
  }

  @Override
  public long heapBytes(boolean hasState) {
    return forwarding.heapBytes(hasState);
  }

  @Override
  public Output open(OutputContext context) {
    return ForwardingOutput.start(
        context, forwarding, new ExecDestination(command, limit, forwarding.encoder().form()));
  }

  @Override
  public String check(String device) {
    return "can run " + Child.locate(command.get(0)) + ", which was not tried, since it would send";
  }
}
