package trigs.train;

import java.util.List;
import java.util.SplittableRandom;
import trigs.camera.Feed;

/**
 * Which picture each step trains on. It follows from the seed and the step's number alone, so a resumed run sees the
 * same pictures. Each round visits every training camera once, in shuffled order. From round to round a camera's frame
 * advances by the golden ratio of the clip, which spreads its frames evenly.
 */
final class PictureOrder {
    private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

    private final List<Feed> feeds;
    private final long seed;

    /** Where each camera starts, as a fraction of its clip. */
    private final double[] firstFraction;

    private final int[] shuffledFeeds;
    private int shuffledRound = -1;

    PictureOrder(List<Feed> feeds, long seed) {
        this.feeds = feeds;
        this.seed = seed;
        firstFraction = new SplittableRandom(seed).doubles(feeds.size()).toArray();
        shuffledFeeds = new int[feeds.size()];
    }

    /** The index among the training feeds. */
    int feed(int step) {
        int round = step / feeds.size();
        if (round != shuffledRound) {
            shuffledRound = round;
            // This form of the Fisher-Yates shuffle does not depend on what the array held before.
            SplittableRandom random = new SplittableRandom(seed + ((round + 1L) << 32));
            for (int i = 0; i < shuffledFeeds.length; i++) {
                int other = random.nextInt(i + 1);
                shuffledFeeds[i] = shuffledFeeds[other];
                shuffledFeeds[other] = i;
            }
        }
        return shuffledFeeds[step % feeds.size()];
    }

    int frame(int step) {
        int feed = feed(step);
        int round = step / feeds.size();
        return (int)
                ((firstFraction[feed] + round * GOLDEN) % 1 * feeds.get(feed).frames());
    }
}
