package trigs.init.tracking;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.init.points.Surfel;
import trigs.math.Vec3;

class TrackedViewsTest {
    @Test
    void aSmallObjectGetsViewsAlthoughALargeOneIsSeenByOthers() {
        long ofLarge = (1L << 20) - 1;
        long ofSmall = 7L << 20;
        List<SurfelCluster> clusters = SurfelCluster.cover(IntStream.range(0, 6)
                .mapToObj(i -> new Surfel(
                        new Vec3(i, 0, 0),
                        new Vec3(0, 0, 1),
                        Vec3.ZERO,
                        0.01f,
                        0.01f,
                        0.01f,
                        i == 5 ? ofSmall : ofLarge,
                        0))
                .toList());

        long chosen = TrackedViews.choose(clusters, 23);

        assertThat(Long.bitCount(chosen)).isEqualTo(11);
        assertThat(chosen & ofSmall).isEqualTo(ofSmall);
    }

    @Test
    void aSmallRigIsTrackedInEveryView() {
        assertThat(TrackedViews.choose(List.of(), 5)).isEqualTo(0b11111);
    }
}
