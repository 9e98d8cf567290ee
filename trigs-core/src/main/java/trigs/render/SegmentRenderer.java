package trigs.render;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import trigs.backend.Backend;
import trigs.backend.Renderer;
import trigs.backend.View;
import trigs.checkpoint.Take;
import trigs.checkpoint.TrainedScene;
import trigs.image.Image;
import trigs.model.Gaussians;

/** Draws a scene from its segments, of which it keeps only those of the last time. At a seam it fades between two pictures. */
final class SegmentRenderer implements Renderer {
    private final TrainedScene scene;
    private final IntFunction<Gaussians> segments;
    private final Backend backend;
    private final Map<Integer, Renderer> loaded = new HashMap<>();

    SegmentRenderer(TrainedScene scene, IntFunction<Gaussians> segments, Backend backend) {
        this.scene = scene;
        this.segments = segments;
        this.backend = backend;
        // A scene that is already in memory is loaded at once, so that no picture's time includes the loading.
        if (scene.segmentCount() == 1) {
            loaded.put(0, backend.renderer(segments.apply(0)));
        }
    }

    @Override
    public void render(View view, Image colour) {
        draw(view, colour, false);
    }

    @Override
    public void renderGeometry(View view, Image depthSpeedCoverage) {
        draw(view, depthSpeedCoverage, true);
    }

    private void draw(View view, Image image, boolean geometry) {
        List<Take.Weight> weights = scene.weightsAt(view.time());
        dropAllBut(weights.stream().map(Take.Weight::segment).toList());
        draw(weights.get(0).segment(), view, image, geometry);
        if (weights.size() > 1) {
            Image next = new Image(image.width(), image.height());
            draw(weights.get(1).segment(), view, next, geometry);
            float share = (float) weights.get(1).share();
            for (int i = 0; i < next.rgb().length; i++) {
                image.rgb()[i] += share * (next.rgb()[i] - image.rgb()[i]);
            }
        }
    }

    private void draw(int segment, View view, Image image, boolean geometry) {
        Renderer renderer = loaded.computeIfAbsent(segment, index -> backend.renderer(segments.apply(index)));
        View own = new View(view.camera(), view.time() - scene.offset(segment), view.background());
        if (geometry) {
            renderer.renderGeometry(own, image);
        } else {
            renderer.render(own, image);
        }
    }

    private void dropAllBut(List<Integer> wanted) {
        for (Integer segment : List.copyOf(loaded.keySet())) {
            if (!wanted.contains(segment)) {
                Objects.requireNonNull(loaded.remove(segment)).close();
            }
        }
    }

    @Override
    public void close() {
        dropAllBut(List.of());
    }
}
