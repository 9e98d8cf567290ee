package trigs.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import trigs.camera.Feed;
import trigs.demo.DemoCapture;

class PictureOrderTest {
    private static final int FRAMES = 100;

    private final List<Feed> feeds = new DemoCapture(7, 8, 8, FRAMES).rig().training();
    private final PictureOrder order = new PictureOrder(feeds, 5);

    private List<Integer> feedsOfRound(PictureOrder of, int round) {
        return IntStream.range(round * feeds.size(), (round + 1) * feeds.size())
                .mapToObj(of::feed)
                .toList();
    }

    @Test
    void eachRoundVisitsEveryCameraOnceInAnOrderOfItsOwn() {
        List<List<Integer>> rounds = IntStream.range(0, 4)
                .mapToObj(round -> feedsOfRound(order, round))
                .toList();
        assertThat(rounds)
                .doesNotHaveDuplicates()
                .allSatisfy(round -> assertThat(round)
                        .containsExactlyInAnyOrderElementsOf(
                                IntStream.range(0, feeds.size()).boxed().toList()));
        assertThat(feedsOfRound(new PictureOrder(feeds, 6), 0)).isNotEqualTo(rounds.get(0));
    }

    @Test
    void twentyRoundsLeaveNoTenthOfACamerasClipUnseen() {
        int[][] visits = new int[feeds.size()][10];
        for (int step = 0; step < 20 * feeds.size(); step++) {
            visits[order.feed(step)][order.frame(step) * 10 / FRAMES]++;
        }
        for (int[] ofCamera : visits) {
            assertThat(IntStream.of(ofCamera)).allMatch(count -> count >= 1 && count <= 3);
        }
    }

    @Test
    void aStepsPictureDoesNotDependOnTheStepsBefore() {
        for (int step = 0; step < 50; step++) {
            assertThat(new PictureOrder(feeds, 5).frame(step)).isEqualTo(order.frame(step));
            assertThat(new PictureOrder(feeds, 5).feed(step)).isEqualTo(order.feed(step));
        }
    }
}
