package trigs.render;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BiConsumer;
import java.util.function.Function;
import trigs.backend.Renderer;
import trigs.camera.Camera;
import trigs.image.Picture;
import trigs.image.PictureFiles;
import trigs.io.InputException;
import trigs.io.OutputGuard;
import trigs.io.Reporter;
import trigs.video.VideoWriter;

/** Renders shots and writes them out. Each picture is encoded while the next is drawn. */
public record Film(Painter painter, Look look, List<Shot> shots) {
    /** A video of the orbit path, in colour and in real time. */
    public static void writeOrbit(Renderer renderer, Staging staging, Path mp4, Reporter reporter) {
        staging.pathNote().ifPresent(reporter::note);
        Playback playback = Playback.of(staging.clip(), 1, staging.clip().fps());
        List<Shot> shots = CameraPath.ORBIT.shots(staging, playback, playback.pathFrames());
        new Film(new Painter(renderer, staging), Look.COLOUR, shots)
                .writeVideo(mp4, staging.clip().fps(), reporter);
    }

    public void writeVideo(Path mp4, double fps, Reporter reporter) {
        Camera first = shots.get(0).camera();
        if (shots.stream()
                .map(Shot::camera)
                .anyMatch(camera -> camera.width() != first.width() || camera.height() != first.height())) {
            throw new InputException(
                    mp4,
                    "the cameras differ in size, and a video has one; give --size WIDTHxHEIGHT, or render into a folder");
        }
        try (VideoWriter video = new VideoWriter(mp4, first.width(), first.height(), fps)) {
            renderEach(reporter, (shot, picture) -> video.write(picture));
            video.finish();
        }
        OutputGuard.mark(mp4);
    }

    public void writePictures(Function<Shot, Path> png, Reporter reporter) {
        renderEach(
                reporter,
                (shot, picture) ->
                        OutputGuard.writeWith(png.apply(shot), draft -> PictureFiles.writePng(picture, draft)));
    }

    private void renderEach(Reporter reporter, BiConsumer<Shot, Picture> sink) {
        ExecutorService encoder = Executors.newSingleThreadExecutor();
        CompletableFuture<Void> written = CompletableFuture.completedFuture(null);
        try (Reporter.Progress progress = reporter.begin("Rendering", shots.size())) {
            int done = 0;
            for (Shot shot : shots) {
                Picture picture = painter.paint(shot.camera(), shot.time(), look);
                await(written);
                written = CompletableFuture.runAsync(() -> sink.accept(shot, picture), encoder);
                progress.advanceTo(++done, "");
            }
        } finally {
            encoder.shutdown();
            // This waits after a failure too, because the caller is about to free what the sink writes to.
            await(written);
        }
    }

    private static void await(CompletableFuture<Void> work) {
        try {
            work.join();
        } catch (CompletionException fault) {
            if (fault.getCause() instanceof Error error) {
                throw error;
            }
            throw fault.getCause() instanceof RuntimeException cause ? cause : fault;
        }
    }
}
