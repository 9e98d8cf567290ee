package trigs.capture.clock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;

class ClockPropertiesTest {
    private static final double FPS = 30;

    /** A video's usual rate, and its time stamps in seconds. */
    record Stamps(double rate, double[] seconds) {
        FootageClock footage() {
            return FootageClock.stamped(seconds, rate, FPS, true);
        }

        FeedClock feed(double start) {
            return new FeedClock(7, seconds.length, start, 0, FPS, seconds);
        }
    }

    /** Videos of several rates, with jitter, and with runs of dropped frames of which the first is certain. */
    @Provide
    Arbitrary<Stamps> videos() {
        return Combinators.combine(
                        Arbitraries.of(10.0, 15.0, 25.0, 29.97, 30.0, 60.0, 240.0),
                        Arbitraries.of(1.0, 1.0, 1.0, 1.0, 0.97, 1.03, 2.0, 5.0)
                                .list()
                                .ofMinSize(20)
                                .ofMaxSize(120))
                .as((rate, steps) -> {
                    double[] seconds = new double[steps.size() + 1];
                    for (int n = 1; n < seconds.length; n++) {
                        seconds[n] = seconds[n - 1] + (n == 9 ? 2 : steps.get(n - 1)) / rate;
                    }
                    return new Stamps(rate, seconds);
                });
    }

    private static int frameAt(FeedClock clock, double time) {
        return FeedClock.nearestFrame(n -> clock.start() + clock.elapsed(n), time, (time - clock.start()) * FPS);
    }

    @Property(tries = 100, seed = "1")
    void timeRisesAndLeadsBackToItsFrameEvenBeyondTheEnds(
            @ForAll("videos") Stamps video, @ForAll @DoubleRange(min = -1, max = 1) double start) {
        FeedClock clock = video.feed(start);
        int[] frames = IntStream.range(-3, clock.frames() + 3).toArray();
        double[] times =
                Arrays.stream(frames).mapToDouble(n -> start + clock.elapsed(n)).toArray();
        assertThat(times).isSorted().doesNotHaveDuplicates();
        assertThat(Arrays.stream(times).mapToInt(time -> frameAt(clock, time)).toArray())
                .isEqualTo(frames);
    }

    @Property(tries = 200, seed = "2")
    void noFrameIsNearerToATimeThanItsFrame(
            @ForAll("videos") Stamps video, @ForAll @DoubleRange(min = -1, max = 12) double time) {
        FeedClock clock = video.feed(0);
        double least = Arrays.stream(video.seconds)
                .map(stamp -> Math.abs(stamp - time))
                .min()
                .orElseThrow();
        assertThat(Math.abs(video.seconds[clock.footageFrameAt(time) - clock.first()] - time))
                .isCloseTo(least, within(1e-8));
    }

    @Property(tries = 50, seed = "3")
    void aLaterTimeNeverHasAnEarlierFrame(@ForAll("videos") Stamps video) {
        FeedClock clock = video.feed(0);
        assertThat(IntStream.range(-60, 1200)
                        .map(i -> frameAt(clock, i / 120.0))
                        .toArray())
                .isSorted();
    }

    @Property(tries = 200, seed = "4")
    void anEvenClockRoundsAsTheRateDoes(@ForAll @IntRange(min = -100, max = 100_000) int quarters) {
        double time = quarters / 4.0 / FPS;
        assertThat(frameAt(new FeedClock(0, 10, 0, 0, FPS, new double[0]), time))
                .isEqualTo(Math.round(time * FPS));
    }

    @Property(tries = 200, seed = "5")
    void aClipTakesTheFramesOfItsTimeAndNoOthers(
            @ForAll("videos") Stamps video,
            @ForAll @IntRange(max = 100) int first,
            @ForAll @IntRange(min = 1, max = 40) int length) {
        FootageClock clock = video.footage();
        FootageClock.Span span = clock.span(first, length);
        double half = 0.5 / clock.pace();
        int[] within = IntStream.range(0, clock.frames())
                .filter(n -> clock.stamp(n) > first - half && clock.stamp(n) <= first + length - half)
                .toArray();
        if (within.length > 0) {
            assertThat(IntStream.range(span.first(), span.end()).toArray()).isEqualTo(within);
        } else {
            assertThat(span.frames()).isOne();
            assertThat(span.first()).isBetween(0, clock.frames() - 1);
        }
    }

    @Property(tries = 100, seed = "6")
    void footageLastsUntilItsLastFrameEnds(@ForAll("videos") Stamps video) {
        double seconds = video.seconds[video.seconds.length - 1] + 1 / video.rate;
        assertThat((double) video.footage().lengthFrom(0)).isCloseTo(seconds * FPS, within(0.51));
    }
}
