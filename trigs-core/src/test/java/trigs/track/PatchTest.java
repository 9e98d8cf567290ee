package trigs.track;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.math.Vec3;
import trigs.math.Workers;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

class PatchTest {
    private static final double SIZE = 0.01;
    private static final int HAND = 16;
    private static final int BODY = 144;

    /** The body is five sizes behind the hand, and has seven in eight of the patch's Gaussians. */
    @Test
    void aPointStaysWithASmallLimbThatPassesALargeBody() {
        Vec3 wave = new Vec3(1, 0, 0);
        Gaussians gaussians = new Gaussians(new Layout(MotionModel.LINEAR, true, 0), HAND + BODY);
        for (int row = 0; row < gaussians.count(); row++) {
            boolean hand = row < HAND;
            int side = hand ? 4 : 12;
            int cell = hand ? row : row - HAND;
            int line = cell / side;
            double middle = (side - 1) / 2.0;
            Vec3 place = new Vec3(1.5 * (cell % side - middle), 1.5 * (line - middle), hand ? 0 : 5);
            gaussians.set(row, Group.POSITION, place.times(SIZE));
            gaussians.set(row, Group.LOG_SCALE, new Vec3(1, 1, 1).times(Math.log(SIZE)));
            gaussians.set(row, Group.ROTATION, 0, 1);
            gaussians.set(row, Group.NU, hand ? wave : new Vec3(0, 0.2, 0));
        }
        try (Workers workers = new Workers(1)) {
            Cloud cloud = new Cloud(gaussians, IntStream.range(0, HAND + BODY).toArray(), 0, workers);
            Vec3 arrived = cloud.around(Vec3.ZERO).carry(0.05).position();
            assertThat(arrived.minus(wave.times(0.05)).length()).isLessThan(0.1 * SIZE);
        }
    }
}
