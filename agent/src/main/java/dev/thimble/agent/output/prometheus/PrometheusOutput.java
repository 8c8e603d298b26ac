package dev.thimble.agent.output.prometheus;

import dev.thimble.agent.net.Endpoint;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.settings.Keys;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Serves each stream's last window, and the agent's counters, for Prometheus to scrape. */
public final class PrometheusOutput implements Output {
  private static final int DEFAULT_PORT = 9464;

  private final Metrics metrics;
  private final PageServer server;

  private PrometheusOutput(Metrics metrics, PageServer server) {
    this.metrics = metrics;
    this.server = server;
  }

  /** Reads the keys. */
  public static OutputPlan plan(Keys keys) {
    String listen = keys.text("listen");
    try {
      if (listen != null) {
        return new Plan(Endpoint.parse(listen, DEFAULT_PORT));
      }
    } catch (IllegalArgumentException e) {
      keys.fault("listen", String.valueOf(e.getMessage()));
    }
    return new Plan(Endpoint.loopback(DEFAULT_PORT));
  }

  @Override
  public void publish(List<Report> windows) {
    metrics.add(windows);
  }

  @Override
  public void close() {
    server.close();
  }

  private record Plan(Endpoint listen) implements OutputPlan {
    private static final int PROBE_MILLIS = 3_000;

    @Override
    public Output open(OutputContext context) {
      Metrics metrics = new Metrics(context);
      try {
        PageServer server = new PageServer("output " + context.name(), address(), metrics);
        server.start();
        return new PrometheusOutput(metrics, server);
      } catch (IOException e) {
        throw cannotListen(e);
      }
    }

    @Override
    public String check(String device) {
      String url = "http://" + listen + Exchange.PATH;
      try {
        PageServer.bind(address()).close();
        return "can serve " + url;
      } catch (IOException e) {
        if (isHeldByAgent()) {
          return "a running thimble-agent serves " + url;
        }
        throw cannotListen(e);
      }
    }

    // A changed configuration is usually checked while the service still runs.
    private boolean isHeldByAgent() {
      try (Socket socket = new Socket(Proxy.NO_PROXY)) {
        InetAddress host = address().getAddress();
        if (host.isAnyLocalAddress()) {
          host = InetAddress.getLoopbackAddress();
        }
        // This fails for another machine's address, so only our own port is ever asked.
        socket.bind(new InetSocketAddress(host, 0));
        socket.connect(new InetSocketAddress(host, listen.port()), PROBE_MILLIS);
        socket.setSoTimeout(PROBE_MILLIS);
        socket.getOutputStream().write("HEAD / HTTP/1.0\r\n\r\n".getBytes(StandardCharsets.UTF_8));
        byte[] answer = socket.getInputStream().readNBytes(100);
        return new String(answer, StandardCharsets.UTF_8).contains(Exchange.SERVER);
      } catch (IOException e) {
        return false;
      }
    }

    private InetSocketAddress address() throws IOException {
      return listen.resolve().get(0);
    }

    private InputException cannotListen(IOException cause) {
      return new InputException(
          listen + ": cannot listen: " + IoFaults.reason(cause) + "; choose another with listen",
          cause);
    }
  }
}
