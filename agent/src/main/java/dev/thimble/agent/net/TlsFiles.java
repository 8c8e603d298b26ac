package dev.thimble.agent.net;

import dev.thimble.agent.support.settings.Keys;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The PEM files that the keys name.
 *
 * @param authorities the certificates to trust, or null for those that Java trusts
 * @param certificate the client's own, with its chain
 * @param key the private key of that
 */
public record TlsFiles(@Nullable Path authorities, @Nullable Path certificate, @Nullable Path key) {
  /** Reads the keys, which need a URL that is {@code secure}, as one of this scheme is. */
  public static TlsFiles read(Keys keys, boolean secure, String scheme) {
    for (String key : List.of("ca_file", "cert_file", "key_file")) {
      if (keys.has(key) && !secure) {
        keys.fault(key, "it is for TLS, so the url must start with " + scheme);
      }
    }
    if (keys.has("cert_file") != keys.has("key_file")) {
      keys.fault(keys.has("key_file") ? "key_file" : "cert_file", "give cert_file and key_file");
    }
    return new TlsFiles(keys.path("ca_file"), keys.path("cert_file"), keys.path("key_file"));
  }
}
