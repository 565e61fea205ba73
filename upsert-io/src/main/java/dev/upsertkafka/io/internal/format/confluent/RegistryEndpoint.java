package dev.upsertkafka.io.internal.format.confluent;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.upsertkafka.io.option.Option;
import dev.upsertkafka.io.option.Options;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One address of a schema registry, and the credentials to present there. */
final class RegistryEndpoint {
  private final String base;
  private final @Nullable String authorization;

  private RegistryEndpoint(String base, @Nullable String authorization) {
    this.base = base;
    this.authorization = authorization;
  }

  /** The endpoints that the options name. Errors echo no value, since a URL can hold a password. */
  static List<RegistryEndpoint> of(Options options) {
    checkSource(options, ConfluentOptions.BASIC_SOURCE, "USER_INFO", ConfluentOptions.USER_INFO);
    checkSource(options, ConfluentOptions.BEARER_SOURCE, "STATIC_TOKEN", ConfluentOptions.TOKEN);
    return Arrays.stream(options.get(ConfluentOptions.URL).split(",", -1))
        .map(url -> of(parse(url.strip(), options), options))
        .toList();
  }

  private static RegistryEndpoint of(URI uri, Options options) {
    String authority = uri.getRawAuthority();
    int at = authority.lastIndexOf('@');
    String base =
        uri.getScheme()
            + "://"
            + authority.substring(at + 1)
            + uri.getRawPath().replaceAll("/+$", "");
    String userInfo = options.find(ConfluentOptions.USER_INFO).orElse(null);
    if (userInfo == null && at >= 0) {
      userInfo = URLDecoder.decode(authority.substring(0, at).replace("+", "%2B"), UTF_8);
    }
    String token = options.find(ConfluentOptions.TOKEN).map(String::strip).orElse(null);
    if (token == null) {
      return new RegistryEndpoint(
          base,
          userInfo == null
              ? null
              : "Basic " + Base64.getEncoder().encodeToString(userInfo.getBytes(UTF_8)));
    }
    if (userInfo != null) {
      throw invalid(options, ConfluentOptions.TOKEN, "cannot be used with basic authentication");
    }
    if (!token.matches("\\p{Graph}+")) {
      throw invalid(options, ConfluentOptions.TOKEN, "must be printable ASCII without spaces");
    }
    return new RegistryEndpoint(base, "Bearer " + token);
  }

  URI resolve(String path) {
    return URI.create(base + path);
  }

  @Nullable String authorization() {
    return authorization;
  }

  /** The address without credentials. */
  @Override
  public String toString() {
    return base;
  }

  private static URI parse(String url, Options options) {
    IllegalArgumentException invalid =
        invalid(
            options,
            ConfluentOptions.URL,
            "must be an http:// or https:// address, with any password percent-encoded (%2F for /)");
    try {
      URI uri = new URI(url);
      if (!("http".equalsIgnoreCase(uri.getScheme()) || "https".equalsIgnoreCase(uri.getScheme()))
          || uri.getRawAuthority() == null
          || !uri.getRawAuthority().matches("(.*@)?([^:@]+|\\[.+])(:\\d{1,5})?")
          || uri.getRawPath().contains("@")
          || uri.getRawQuery() != null
          || uri.getRawFragment() != null) {
        throw invalid;
      }
      return uri;
    } catch (URISyntaxException e) {
      throw invalid;
    }
  }

  private static void checkSource(
      Options options, Option<String> source, String fromOption, Option<String> secret) {
    String given = options.find(source).map(String::strip).orElse(null);
    boolean basic = source.equals(ConfluentOptions.BASIC_SOURCE);
    if (given == null || (basic && given.equalsIgnoreCase("URL"))) {
      return;
    }
    if (!given.equalsIgnoreCase(fromOption)) {
      throw invalid(options, source, "must be " + fromOption + (basic ? " or URL" : ""));
    }
    if (!options.has(secret)) {
      throw invalid(options, secret, "is required, since the credentials source is " + fromOption);
    }
  }

  private static IllegalArgumentException invalid(Options options, Option<?> option, String rule) {
    return new IllegalArgumentException("Option '" + options.nameOf(option) + "' " + rule + ".");
  }
}
