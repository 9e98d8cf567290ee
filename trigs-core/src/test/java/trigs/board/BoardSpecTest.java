package trigs.board;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import trigs.board.Board.Kind;
import trigs.io.InputException;

class BoardSpecTest {
    @ParameterizedTest
    @CsvSource({
        "chess:7x4:6cm, chessboard:7x4:60mm, 7",
        "ChArUco:5X7:1.5in, charuco:5x7:38.1mm, 4",
        "checkerboard 9x6 0.025m, chessboard:9x6:25mm, 9"
    })
    void aChessboardCountsCornersAndACharucoBoardSquares(String typed, String spec, int corners) {
        assertThat(BoardSpec.parse(typed).spec()).isEqualTo(spec);
        assertThat(BoardSpec.parse(typed).columns()).isEqualTo(corners);
    }

    @ParameterizedTest
    @CsvSource({
        "chessboard:7x4:60, 'in mm, cm, m or in'",
        "circles:7x4:60mm, is not a board",
        "charuco:3x7:60mm, from 4 to 41 squares",
        "chessboard:7x4:60m, Check the unit"
    })
    void aBadSpecIsExplained(String typed, String message) {
        assertThatThrownBy(() -> BoardSpec.parse(typed))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(typed, message);
    }

    @Test
    void caliscopesFileIsRead(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("b.toml"), "columns = 6\nrows = 9\nsquare_size_override_cm = 2.5");
        assertThat(BoardSpec.parse(file.toString())).isEqualTo(new Board(Kind.CHARUCO, 5, 8, 0.025));

        Files.writeString(file, "columns = 6\nrows = 9");
        assertThatThrownBy(() -> BoardSpec.parse(file.toString()))
                .hasMessageContainingAll("b.toml", "square_size_override_cm");
    }
}
