package io.stowage.model;

import java.math.BigDecimal;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * The requests that enter an application.
 *
 * @param rates requests a second, by interface
 */
public record Load(Map<String, BigDecimal> rates, BigDecimal headroomPercent) {
  public static final Load NONE = new Load(Map.of(), BigDecimal.ZERO);

  public Load {
    rates = Collections.unmodifiableMap(new TreeMap<>(rates));
  }
}
