package trigs.train;

import java.util.ArrayDeque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import trigs.backend.View;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.image.Picture;

/**
 * The picture of each step, read a few steps ahead. Each round visits every training camera once, in shuffled order,
 * and a camera's frames follow the golden ratio, which spreads them evenly over the clip.
 */
final class PictureSampler implements AutoCloseable {
    private static final int AHEAD = 4;
    private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

    /** @param feed the index among the training feeds */
    record Shot(int feed, View view, Picture picture) {}

    private final Capture capture;
    private final List<Feed> feeds;

    private final long seed;
    private final int steps;
    private final int[] order;
    private final double[] phase;
    private final ArrayDeque<CompletableFuture<Shot>> queue = new ArrayDeque<>();
    private final ExecutorService reader;
    private int requested;
    private int round = -1;
    private long waitedNanos;

    PictureSampler(Capture capture, TrainSettings settings, int firstStep, int threads) {
        // One reader keeps up with a few threads of training; a GPU or many cores need more.
        reader = Executors.newFixedThreadPool(Math.min(AHEAD, (threads + 1) / 2), task -> {
            Thread thread = new Thread(task, "trigs-read-ahead");
            thread.setDaemon(true);
            return thread;
        });
        this.capture = capture;

        feeds = capture.rig().training();
        seed = settings.seed();
        steps = settings.iterations();
        order = new int[feeds.size()];
        phase = new SplittableRandom(seed).doubles(feeds.size()).toArray();
        requested = firstStep;
    }

    Shot next() {
        while (queue.size() <= AHEAD && requested < steps) {
            request(requested++);
        }
        long since = System.nanoTime();
        try {
            return queue.remove().join();
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
        } finally {
            waitedNanos += System.nanoTime() - since;
        }
    }

    double waitedSeconds() {
        return waitedNanos * 1e-9;
    }

    private void request(int step) {
        if (step / order.length != round) {
            round = step / order.length;
            SplittableRandom random = new SplittableRandom(seed + ((round + 1L) << 32));
            for (int i = 0; i < order.length; i++) {
                int other = random.nextInt(i + 1);
                order[i] = order[other];
                order[other] = i;
            }
        }
        int feed = order[step % order.length];
        int frame = (int) ((phase[feed] + round * GOLDEN) % 1 * feeds.get(feed).frames());
        queue.add(CompletableFuture.supplyAsync(() -> read(feed, frame), reader));
    }

    private Shot read(int index, int frame) {
        Feed feed = feeds.get(index);
        Rig rig = capture.rig();
        return new Shot(
                index, new View(feed.camera(), rig.time(feed, frame), rig.background()), capture.picture(feed, frame));
    }

    /** Waits for the reads under way, since the capture may be closed next. */
    @Override
    public void close() {
        queue.forEach(shot -> shot.exceptionally(failure -> null).join());
        reader.shutdown();
    }
}
