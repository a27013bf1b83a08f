package io.stowage.planner.placement.packing;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What column generation learnt about one demand.
 *
 * @param cost of the best fractional packing found, which is no bound; infinite if there is none
 * @param usage that packing
 * @param prices the best proof of cost
 * @param shortage a proof that the demand does not fit; see {@link Prices#shortage}
 * @param patterns the most promising of those that were generated
 */
public record Relaxation(
    double cost,
    Map<Pattern, Double> usage,
    Prices prices,
    Optional<Prices> shortage,
    List<Pattern> patterns) {}
