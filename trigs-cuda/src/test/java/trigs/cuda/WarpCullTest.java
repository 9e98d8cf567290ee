package trigs.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.backend.View;
import trigs.math.Vec3;
import trigs.model.Gaussians;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

class WarpCullTest {
    /** The counts of probe_warp_cull. */
    record Pairs(int all, int kept, int changing, int missed) {}

    static Pairs count(Gaussians gaussians, View view) {
        try (Device device = Simulator.device();
                Workspace workspace = new Workspace(device)) {
            ForwardPass forward = new ForwardPass(gaussians, workspace);
            Struct argument = ForwardPass.argument(view, 0, false);
            forward.run(view, argument, () -> {});
            int[] counts = new int[4];
            DeviceBuffer onDevice = workspace.buffer().upload(counts);
            device.launch(
                    "probe_warp_cull",
                    ForwardPass.tiles(view.camera()),
                    argument,
                    forward.firstInstanceOfTile,
                    forward.slotOfInstance(),
                    forward.splats,
                    forward.blended,
                    onDevice);
            onDevice.download(counts);
            return new Pairs(counts[0], counts[1], counts[2], counts[3]);
        }
    }

    /** Dots, blobs and needles. */
    @ParameterizedTest
    @CsvSource({"-6, -6", "-2.8, -2.8", "-1, -6"})
    void keepsEverySplatThatChangesAPixelAndFewOthers(double logLength, double logWidth) {
        CheckScene scene = CheckScene.of(new Layout(MotionModel.NONE, true, 0), 300, 48, 32);
        for (int i = 0; i < 300; i++) {
            scene.gaussians().set(i, Group.LOG_SCALE, new Vec3(logLength, logWidth, logWidth));
        }
        Pairs pairs = count(scene.gaussians(), scene.step().view());
        assertThat(pairs.missed()).isZero();
        assertThat(pairs.kept()).isBetween(100, pairs.changing() * 105 / 100).isLessThan(pairs.all() * 3 / 4);
    }
}
