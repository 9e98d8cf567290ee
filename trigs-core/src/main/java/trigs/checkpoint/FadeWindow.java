package trigs.checkpoint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import trigs.checkpoint.TrainedScene.Fade;

/**
 * The share of the picture that some consecutive segments have over time: a rise, a flat top and a fall. It fits the
 * product of that share and a Gaussian's opacity with {@link Pulse}s, which are all that one model can hold.
 */
final class FadeWindow {
    /** The error in opacity that is accepted to save a copy of a Gaussian. */
    private static final double TOLERANCE = 0.1;

    /** Within a fade, the pulses lie this share of the fade's length apart. */
    private static final double FADE_SPACING = 0.6;

    /** Elsewhere their spacing grows by this share of the distance from a fade, so a top of any length takes few. */
    private static final double SPACING_GROWTH = 0.45;

    /** A pulse's temporal scale as a share of the spacing, at which a row of pulses adds up to nearly a constant. */
    private static final double DURATION_SHARE = 0.55;

    /** The value of a Gaussian's footprint at which overlapping copies hide exactly as much as the original. */
    private static final double FOOTPRINT = 0.6;

    /** The spacings by which a fade's outer pulse lies inside the window. An open end has its pulse on the edge. */
    private static final double INSET = 0.85;

    private static final double MIN_PEAK = 0.01;
    private static final double MAX_PEAK = 0.999;
    private static final double REACH_SIGMAS = 3.5;
    private static final int SAMPLES = 32;
    private static final int SWEEPS = 6;

    private final double start;
    private final double end;
    private final @Nullable Fade rise;
    private final @Nullable Fade fall;
    private final List<Pulse> basis;

    /** The window has no rise at the start of the clip, and no fall at its end. */
    FadeWindow(@Nullable Fade rise, @Nullable Fade fall, double clipStart, double clipEnd) {
        this.rise = rise;
        this.fall = fall;
        start = rise == null ? clipStart : rise.start();
        end = fall == null ? clipEnd : fall.end();
        basis = rise == null && fall == null ? List.of() : basis();
    }

    /** Pulses whose copies of a Gaussian together show it as the window does. The list may be empty, or be the opacity itself. */
    List<Pulse> fit(Pulse opacity) {
        double from = Math.max(start, opacity.centre() - REACH_SIGMAS * opacity.duration());
        double to = Math.min(end, opacity.centre() + REACH_SIGMAS * opacity.duration());
        if (from >= to) {
            return List.of();
        }
        double[] times = IntStream.range(0, SAMPLES)
                .mapToDouble(i -> from + (to - from) * (i + 0.5) / SAMPLES)
                .toArray();
        if (Arrays.stream(times).allMatch(time -> wanted(opacity, time) < MIN_PEAK)) {
            return List.of();
        }
        if (isClose(opacity, opacity, times)) {
            return List.of(opacity);
        }
        Pulse single = ofSameMoments(opacity, times, (to - from) / SAMPLES);
        return isClose(single, opacity, times) ? List.of(single) : split(opacity);
    }

    private double share(double time) {
        return (rise == null ? 1 : risen(rise, time)) - (fall == null ? 0 : risen(fall, time));
    }

    private static double risen(Fade fade, double time) {
        return Math.max(0, Math.min(1, (time - fade.start()) / (fade.end() - fade.start())));
    }

    /** Blending multiplies transmittances, so it is the optical depths of overlapping copies that add. */
    private static double depth(double opacity) {
        return -Math.log1p(-FOOTPRINT * opacity);
    }

    private static double opacityOf(double depth) {
        return -Math.expm1(-depth) / FOOTPRINT;
    }

    private double wanted(Pulse opacity, double time) {
        return opacityOf(share(time) * depth(opacity.at(time)));
    }

    private boolean isClose(Pulse candidate, Pulse opacity, double[] times) {
        DoubleStream edges = DoubleStream.concat(edges(rise), edges(fall));
        boolean spills = (rise != null && candidate.centre() < start) || (fall != null && candidate.centre() > end);
        return !spills
                && DoubleStream.concat(Arrays.stream(times), edges)
                        .allMatch(time -> Math.abs(candidate.at(time) - wanted(opacity, time)) <= TOLERANCE);
    }

    private static DoubleStream edges(@Nullable Fade fade) {
        return fade == null ? DoubleStream.empty() : DoubleStream.of(fade.start(), fade.end());
    }

    private Pulse ofSameMoments(Pulse opacity, double[] times, double step) {
        double mass = 0;
        double first = 0;
        double second = 0;
        for (double time : times) {
            double weight = wanted(opacity, time);
            mass += weight;
            first += weight * (time - times[0]);
            second += weight * (time - times[0]) * (time - times[0]);
        }
        double mean = first / mass;
        double duration = Math.sqrt(Math.max(second / mass - mean * mean, step * step));
        return new Pulse(
                Math.min(MAX_PEAK, mass * step / (duration * Math.sqrt(2 * Math.PI))), times[0] + mean, duration);
    }

    /** Multiplies the opacity by each pulse of the basis, and scales each product until the sum is right around it. */
    private List<Pulse> split(Pulse opacity) {
        List<Pulse> pulses = new ArrayList<>(basis.stream()
                .map(opacity::times)
                .filter(pulse -> pulse.peak() >= MIN_PEAK)
                .toList());
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            pulses.replaceAll(pulse -> rescaled(pulse, pulses, opacity));
        }
        return pulses.stream().filter(pulse -> pulse.peak() >= MIN_PEAK).toList();
    }

    private Pulse rescaled(Pulse pulse, List<Pulse> all, Pulse opacity) {
        double wanted = 0;
        double shown = 0;
        for (int phase = -1; phase <= 1; phase++) {
            double time = Math.max(start, Math.min(end, pulse.centre() + phase * pulse.duration()));
            double weight = Math.exp(-0.5 * phase * phase);
            wanted += weight * share(time) * depth(opacity.at(time));
            for (Pulse other : all) {
                shown += weight * depth(other.at(time));
            }
        }
        return shown > 0 ? pulse.withPeak(Math.min(MAX_PEAK, opacityOf(depth(pulse.peak()) * wanted / shown))) : pulse;
    }

    /** Pulses that add up to about the share. They lie evenly in u, where du = dt / spacing(t). */
    private List<Pulse> basis() {
        List<Double> marks = new ArrayList<>();
        for (double time = start; time < end; time += spacing(time) / SAMPLES) {
            marks.add(time);
        }
        double first = rise == null ? 0 : INSET * SAMPLES;
        double last = marks.size() - 1 - (fall == null ? 0 : INSET * SAMPLES);
        int gaps = (int) Math.max(1, Math.round((last - first) / SAMPLES));
        double stretch = (last - first) / SAMPLES / gaps;
        return IntStream.rangeClosed(0, gaps)
                .mapToObj(i -> marks.get((int) Math.round(first + (last - first) * i / gaps)))
                .map(time -> new Pulse(
                        share(time) / (DURATION_SHARE * Math.sqrt(2 * Math.PI)),
                        time,
                        DURATION_SHARE * stretch * spacing(time)))
                .toList();
    }

    private double spacing(double time) {
        return Math.min(spacing(rise, time), spacing(fall, time));
    }

    private static double spacing(@Nullable Fade fade, double time) {
        if (fade == null) {
            return Double.POSITIVE_INFINITY;
        }
        double distance = Math.max(0, Math.max(fade.start() - time, time - fade.end()));
        return FADE_SPACING * (fade.end() - fade.start()) + SPACING_GROWTH * distance;
    }
}
