package dev.thimble.agent.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Debian's InfluxDB 1 on loopback, with its files in a test's folder and its reports turned off.
 */
public final class InfluxServer implements AutoCloseable {
  private static final String SETTINGS =
      """
      reporting-enabled = false
      reporting-disabled = true
      bind-address = "127.0.0.1:%d"
      [meta]
      dir = "influx/meta"
      [data]
      dir = "influx/data"
      wal-dir = "influx/wal"
      [monitor]
      store-enabled = false
      [http]
      bind-address = "127.0.0.1:%d"
      log-enabled = false
      %s
      """;

  public final int port = Ports.free();
  private final Path folder;
  private Tool process;
  private String login = "";

  /** Starts it, with more lines for [http]. */
  public InfluxServer(Path folder, String http) throws Exception {
    this.folder = folder;
    Inputs.write(folder.resolve("influx.conf"), SETTINGS.formatted(Ports.free(), port, http));
    start();
  }

  /** Starts it again. */
  public void start() throws Exception {
    process = new Tool(folder, "influxd run -config influx.conf");
    Waiting.until("InfluxDB", () -> Ports.isListening(port));
  }

  /** Makes the first user, under whom all later queries run. */
  public void addAdmin(String user, String password) throws IOException {
    query("", "CREATE USER %s WITH PASSWORD '%s' WITH ALL PRIVILEGES".formatted(user, password));
    login = "&u=" + user + "&p=" + password;
  }

  public String writeUrl(String database) {
    return "http://127.0.0.1:" + port + "/write?db=" + database;
  }

  public void write(String database, String lines) throws IOException {
    post(writeUrl(database) + login, lines);
  }

  /** The rows, each by its columns' names, with times in nanoseconds. */
  public List<Json> query(String database, String statement) throws IOException {
    String url = "http://127.0.0.1:" + port + "/query?epoch=ns&db=" + database + login;
    Json result =
        items(
                Json.parse(post(url, "q=" + URLEncoder.encode(statement, StandardCharsets.UTF_8)))
                    .get("results"))
            .get(0);
    assertThat(result.text("error")).as(statement).isNull();
    List<Json> rows = new ArrayList<>();
    for (Json series : items(result.get("series"))) {
      List<Json> columns = items(series.get("columns"));
      for (Json values : items(series.get("values"))) {
        Map<Object, Object> row = new LinkedHashMap<>();
        for (Json value : items(values)) {
          row.put(columns.get(row.size()).value(), value.value());
        }
        rows.add(new Json(row));
      }
    }
    return rows;
  }

  /** Sends SIGKILL, and waits for it. */
  @Override
  public void close() throws InterruptedException {
    process.close();
  }

  private static List<Json> items(Json array) {
    return array.value() == null
        ? List.of()
        : ((List<?>) array.value()).stream().map(Json::new).toList();
  }

  private static String post(String url, String body) throws IOException {
    URLConnection request = URI.create(url).toURL().openConnection(Proxy.NO_PROXY);
    request.setDoOutput(true);
    request.getOutputStream().write(body.getBytes(StandardCharsets.UTF_8));
    try (InputStream in = request.getInputStream()) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
