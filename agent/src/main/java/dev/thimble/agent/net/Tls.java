package dev.thimble.agent.net;

import dev.thimble.agent.support.InputException;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertPathValidatorException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Secures sockets. The server's chain and host name are always checked. */
public final class Tls {
  // The stores never leave memory.
  private static final char[] STORE_PASSWORD = {};

  private final SSLSocketFactory sockets;

  /** Reads the files. A fault is an InputException. */
  public Tls(TlsFiles files) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(identity(files.certificate(), files.key()), trust(files.authorities()), null);
      sockets = context.getSocketFactory();
    } catch (GeneralSecurityException | IOException e) {
      throw new InputException("cannot set up TLS: " + e.getMessage(), e);
    }
  }

  /** For an HTTPS client, which checks the host name itself. */
  public SSLSocketFactory sockets() {
    return sockets;
  }

  /** Shakes hands over a connected socket. */
  public Socket secure(Socket plain, Endpoint broker) throws IOException {
    SSLSocket socket = (SSLSocket) sockets.createSocket(plain, broker.host(), broker.port(), true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    try {
      socket.startHandshake();
    } catch (SSLException e) {
      throw new IOException(explain(e), e);
    }
    return socket;
  }

  /** A failed handshake in plain words. */
  public static String explain(SSLException failure) {
    String reason = "the TLS handshake failed: " + failure.getMessage();
    // The deepest cause that is known says most.
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertificateExpiredException
          || cause instanceof CertificateNotYetValidException) {
        reason = "its certificate is not valid at this time; check the board's clock";
      } else if (cause instanceof CertPathBuilderException
          || cause instanceof CertPathValidatorException) {
        reason = "its certificate is not from a trusted authority; name that one with ca_file";
      } else if (cause instanceof CertificateException) {
        reason = "its certificate does not fit this host name: " + cause.getMessage();
      }
    }
    return reason;
  }

  private static TrustManager @Nullable [] trust(@Nullable Path file)
      throws GeneralSecurityException, IOException {
    if (file == null) {
      return null;
    }
    KeyStore store = emptyStore();
    for (Certificate authority : Pem.certificates(file)) {
      store.setCertificateEntry("authority" + store.size(), authority);
    }
    TrustManagerFactory factory =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(store);
    return factory.getTrustManagers();
  }

  private static KeyManager @Nullable [] identity(@Nullable Path certificate, @Nullable Path key)
      throws GeneralSecurityException, IOException {
    if (certificate == null || key == null) {
      return null;
    }
    List<Certificate> chain = Pem.certificates(certificate);
    KeyStore store = emptyStore();
    store.setKeyEntry(
        "client", Pem.key(key, chain.get(0)), STORE_PASSWORD, chain.toArray(new Certificate[0]));
    KeyManagerFactory factory =
        KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    factory.init(store, STORE_PASSWORD);
    return factory.getKeyManagers();
  }

  // PKCS12 would spend seconds of a small board on key derivation.
  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    return store;
  }
}
