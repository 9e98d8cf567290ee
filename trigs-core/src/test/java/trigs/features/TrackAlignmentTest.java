package trigs.features;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.math.Workers;
import trigs.testing.TexturedRoom;

class TrackAlignmentTest {
    @Test
    void tracksBecomeMoreExactAndLonger() {
        TexturedRoom room = new TexturedRoom(1);
        List<LensCamera> cameras = IntStream.range(0, 3)
                .mapToObj(number -> TexturedRoom.camera(number, 240, 180, 0.9))
                .toList();
        List<Features> features = cameras.stream()
                .map(camera -> Features.detect(room.film(camera, 30, 0).apply(0), 600))
                .toList();
        List<Matches> pairs = List.of(Matches.between(features, 0, 1), Matches.between(features, 1, 2));
        Bundle blobs = new Bundle(cameras, Triangulation.triangulate(pairs, cameras, 2));

        Bundle aligned;
        try (Workers workers = new Workers(1)) {
            aligned = new Bundle(cameras, TrackAlignment.aligned(features, blobs, 2, workers));
        }

        assertThat(aligned.medianError()).isLessThan(blobs.medianError() / 2);
        assertThat(seenByAll(aligned)).isGreaterThan(seenByAll(blobs) * 3 / 2);
    }

    private static long seenByAll(Bundle bundle) {
        return bundle.tracks().stream()
                .filter(track -> track.observations().size() == 3)
                .count();
    }
}
