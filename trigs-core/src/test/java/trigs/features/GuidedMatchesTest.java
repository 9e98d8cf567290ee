package trigs.features;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import trigs.math.Vec3;
import trigs.testing.TexturedRoom;

class GuidedMatchesTest {
    private static Feature at(LensCamera camera, Vec3 point, float[] descriptor) {
        Vec3 seen = camera.project(point);
        return new Feature(seen.x(), seen.y(), 6 / seen.z(), 0, descriptor);
    }

    @Test
    void twinsThatAppearanceCannotTellApartAreMatchedByTheirEpipolarLines() {
        List<LensCamera> cameras =
                List.of(TexturedRoom.camera(0, 240, 180, 0.8), TexturedRoom.camera(3, 240, 180, 0.8));
        float[] descriptor = new float[Descriptors.LENGTH];
        descriptor[0] = 0.99f;
        List<Vec3> twins = List.of(new Vec3(0, 0, -0.8), new Vec3(0.3, 0.2, 0), new Vec3(-0.2, 0.1, 0.7));
        List<Features> features = cameras.stream()
                .map(camera -> new Features(
                        new GreyImage(0, 0),
                        List.of(twins.stream()
                                .map(point -> at(camera, point, descriptor))
                                .toList())))
                .toList();

        Matches guided = GuidedMatches.between(features, cameras, 0, 1, 6);

        assertThat(Matches.between(features, 0, 1).count()).isZero();
        assertThat(guided.count()).isEqualTo(3);
        assertThat(guided.agreeing(cameras.get(0), cameras.get(1), 1e-6).count())
                .isEqualTo(3);
    }
}
