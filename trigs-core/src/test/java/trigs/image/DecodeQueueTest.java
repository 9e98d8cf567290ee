package trigs.image;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DecodeQueueTest {
    @Test
    void smallPicturesShareTheMemoryAndOneOverItWaitsToRunAlone() throws InterruptedException {
        DecodeQueue queue = new DecodeQueue(100L << 20);
        Thread large = new Thread(() -> queue.await(500L << 20).close());
        try (DecodeQueue.Turn first = queue.await(40L << 20);
                DecodeQueue.Turn second = queue.await(40L << 20)) {
            large.start();
            while (large.isAlive() && large.getState() != Thread.State.WAITING) {
                Thread.sleep(1);
            }
            assertThat(large.isAlive()).isTrue();
        }
        large.join();
    }
}
