package trigs.math;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import trigs.testing.TestData;

/** Has the tag so that a run at a second vector width fails if the width did not change. */
@Tag("trains")
class SimdTest {
    @Test
    void theVectorsAreNoWiderThanTheTestFlagsAllow() {
        Matcher flag = Pattern.compile("-XX:MaxVectorSize=(\\d+)").matcher(TestData.jvmFlags());
        int allowedBytes = flag.find() ? Integer.parseInt(flag.group(1)) : 64;

        assertThat(Simd.FLOATS.vectorByteSize()).isBetween(16, allowedBytes);
    }
}
