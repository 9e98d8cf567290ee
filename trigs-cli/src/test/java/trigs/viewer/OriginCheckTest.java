package trigs.viewer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.sun.net.httpserver.Headers;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OriginCheckTest {
    @ParameterizedTest
    @CsvSource({
        "192.0.2.7:8765,true",
        "[2001:db8::1]:80,true",
        "GPU-box:8765,true",
        "localhost,true",
        "other.example,false",
        "192.0.2.7.example,false"
    })
    void onANetworkItAnswersToAddressesAndItsOwnName(String host, boolean allowed) {
        Headers headers = new Headers();
        headers.add("Host", host);
        Throwable error = catchThrowable(() -> new OriginCheck("gpu-box", false).check("GET", headers));
        assertThat(error == null).isEqualTo(allowed);
    }
}
