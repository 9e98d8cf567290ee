package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.demo.DemoCapture;
import trigs.image.PackedPicture;
import trigs.image.Picture;
import trigs.io.InputException;

class PictureSamplerTest {
    private static final int STEPS = 400;
    private static final TrainSettings SETTINGS =
            TrainSettings.DEFAULTS.with("iterations", String.valueOf(STEPS)).with("seed", "3");

    private final Rig rig = new DemoCapture(7, 8, 8, 100).rig();
    private final AtomicInteger allocated = new AtomicInteger();

    /** Each picture is one pixel, which holds its feed and its frame. */
    private class Numbered implements Capture {
        @Override
        public Rig rig() {
            return rig;
        }

        @Override
        public Picture picture(Feed feed, int frame) {
            return picture(feed, frame, null);
        }

        @Override
        public Picture picture(Feed feed, int frame, @Nullable Picture spare) {
            allocated.addAndGet(spare == null ? 1 : 0);
            byte[] rgb = spare == null ? new byte[3] : spare.rgb();
            rgb[0] = (byte) rig.training().indexOf(feed);
            rgb[1] = (byte) frame;
            return new Picture(1, 1, rgb, null);
        }

        /** Only the even frames have a packed copy. */
        @Override
        public Optional<PackedPicture> packedPicture(Feed feed, int frame, IntFunction<ByteBuffer> memory) {
            return frame % 2 == 0 ? Optional.of(new PackedPicture(1, 1, memory.apply(3), 0, 3, 3)) : Optional.empty();
        }

        @Override
        public Frames truth(Feed feed) {
            throw new AssertionError("training must not read the truth for scoring");
        }

        @Override
        public List<Points> points() {
            return List.of();
        }

        @Override
        public void close() {}
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "0, 8", "123, 3"})
    void suppliesThePicturesInOrderFromAFewArrays(int firstStep, int threads) {
        PictureOrder order = new PictureOrder(rig.training(), 3);
        try (PictureSampler sampler =
                new PictureSampler(new Numbered(), SETTINGS, firstStep, threads, Optional.empty())) {
            for (int step = firstStep; step < STEPS; step++) {
                PictureSampler.Sample sample = sampler.next();
                assertThat(sample.feed()).isEqualTo(order.feed(step));
                assertThat(sample.view().time())
                        .isEqualTo(rig.time(rig.training().get(sample.feed()), order.frame(step)));
                assertThat(((Picture) sample.picture()).rgb()).containsExactly(order.feed(step), order.frame(step), 0);
            }
        }
        assertThat(allocated.get()).isLessThanOrEqualTo(17);
    }

    @Test
    void leavesPicturesPackedWhereBothSidesCan() {
        PictureOrder order = new PictureOrder(rig.training(), 3);
        try (PictureSampler sampler =
                new PictureSampler(new Numbered(), SETTINGS, 0, 2, Optional.of(ByteBuffer::allocate))) {
            for (int step = 0; step < 20; step++) {
                assertThat(sampler.next().picture())
                        .isInstanceOf(order.frame(step) % 2 == 0 ? PackedPicture.class : Picture.class);
            }
        }
    }

    @Test
    void aReadersFaultReachesTheStepAsItWasThrown() {
        InputException fault = new InputException("out of pinned memory");
        IntFunction<ByteBuffer> failing = length -> {
            throw fault;
        };
        try (PictureSampler sampler = new PictureSampler(new Numbered(), SETTINGS, 0, 2, Optional.of(failing))) {
            assertThatThrownBy(() -> IntStream.range(0, 20).forEach(step -> sampler.next()))
                    .isSameAs(fault);
        }
    }
}
