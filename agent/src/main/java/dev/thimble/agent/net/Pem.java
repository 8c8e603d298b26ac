package dev.thimble.agent.net;

import dev.thimble.agent.support.InputException;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** Reads certificates and keys in PEM. A fault is an InputException that quotes no content. */
final class Pem {
  private Pem() {}

  /** At least one. */
  static List<Certificate> certificates(Path file) {
    List<Certificate> found = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (byte[] block : blocks(file, "CERTIFICATE")) {
        found.add(factory.generateCertificate(new ByteArrayInputStream(block)));
      }
    } catch (CertificateException e) {
      throw new InputException(file + ": certificate " + (found.size() + 1) + " is damaged", e);
    }
    if (found.isEmpty()) {
      throw new InputException(file + ": it has no line -----BEGIN CERTIFICATE-----");
    }
    return found;
  }

  static PrivateKey key(Path file, Certificate owner) {
    List<byte[]> blocks = blocks(file, "PRIVATE KEY");
    if (blocks.isEmpty()) {
      throw new InputException(
          file
              + ": it has no line -----BEGIN PRIVATE KEY-----; convert a key of another form with"
              + " openssl pkey -in OLD -out NEW");
    }
    String algorithm = owner.getPublicKey().getAlgorithm();
    try {
      return KeyFactory.getInstance(algorithm)
          .generatePrivate(new PKCS8EncodedKeySpec(blocks.get(0)));
    } catch (GeneralSecurityException e) {
      throw new InputException(file + ": it is no " + algorithm + " key, as cert_file needs", e);
    }
  }

  private static List<byte[]> blocks(Path file, String label) {
    String text = SecretFile.text(file);
    String begin = "-----BEGIN " + label + "-----";
    List<byte[]> blocks = new ArrayList<>();
    for (int at = text.indexOf(begin); at >= 0; at = text.indexOf(begin, at + 1)) {
      int end = text.indexOf("-----END " + label + "-----", at + begin.length());
      if (end < 0) {
        throw new InputException(file + ": it is cut off before -----END " + label + "-----");
      }
      try {
        blocks.add(Base64.getMimeDecoder().decode(text.substring(at + begin.length(), end)));
      } catch (IllegalArgumentException e) {
        throw new InputException(file + ": block " + (blocks.size() + 1) + " is not Base64", e);
      }
    }
    return blocks;
  }
}
