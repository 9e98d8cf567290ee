package trigs.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import trigs.testing.TestData;

class OutputGuardTest {
    @TempDir
    Path folder;

    private final OutputGuard guard = new OutputGuard();

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void anInputIsRefusedUnderEveryName() throws IOException {
        Path input =
                Files.writeString(Files.createDirectory(folder.resolve("in")).resolve("a.ply"), "input");
        guard.reading(List.of(Files.createSymbolicLink(folder.resolve("given.ply"), input)));

        for (Path name : List.of(
                input,
                folder.resolve("new/./deeper/../../in/a.ply"),
                Files.createSymbolicLink(folder.resolve("alias"), input.getParent())
                        .resolve("a.ply"),
                Files.createSymbolicLink(folder.resolve("soft.ply"), input),
                Files.createLink(folder.resolve("hard.ply"), input))) {
            assertThatThrownBy(() -> guard.checkNamed(name)).hasMessageContaining("an input of this command");
        }
        guard.checkNamed(Files.writeString(folder.resolve("other.ply"), "input"));
    }

    @Test
    void inACaptureOnlyRendersThatAreNotItsFootageMayBeReplaced() throws IOException {
        Path frame = Files.copy(TestData.fixture("released/finished.png"), folder.resolve("frame.png"));
        Path render = Files.copy(frame, folder.resolve("render.png"));
        Path unused = Files.writeString(folder.resolve("spare.mp4"), "a camera that is not calibrated");
        guard.readingCapture(folder, () -> List.of(frame));

        guard.checkNamed(render);
        for (Path file : List.of(frame, unused)) {
            assertThatThrownBy(() -> guard.checkNamed(file)).hasMessageContaining("a file of the capture");
        }
    }

    @Test
    void unmarkedFilesAreKnownByTheirContent() throws IOException {
        for (String name : List.of("finished.png", "model.ply")) {
            guard.checkChosen(List.of(Files.copy(TestData.fixture("released/" + name), folder.resolve(name))));
        }
        Files.writeString(folder.resolve("finished.png"), "more", StandardOpenOption.APPEND);
        Files.copy(TestData.fixture("splat/view0.png"), folder.resolve("photo.png"));
        Files.copy(TestData.fixture("splat/model.ply"), folder.resolve("splat.ply"));
        Files.createDirectory(folder.resolve("folder.png"));

        for (String name : List.of("finished.png", "photo.png", "splat.ply", "folder.png")) {
            assertThatThrownBy(() -> guard.checkChosen(List.of(folder.resolve(name))))
                    .hasMessageContaining(name + ": would be overwritten");
        }
    }

    @Test
    void aMarkedFileMayBeReplacedUntilItIsChanged() throws IOException {
        List<Path> files = List.of(folder.resolve("a"), folder.resolve("b"));
        files.forEach(file -> OutputGuard.write(file, new byte[] {1}));
        assumeTrue(WriteMark.of(files.get(0)).isPresent(), "the file system has no extended attributes");
        guard.checkChosen(files, file -> false);

        Files.write(files.get(1), new byte[] {2});
        assertThatThrownBy(() -> guard.checkChosen(files, file -> true)).hasMessageContaining("changed since");

        // Most editors save to a new file, which has no mark.
        Files.delete(files.get(1));
        age(Files.write(files.get(1), new byte[] {2}), Duration.ofMinutes(-1));
        assertThatThrownBy(() -> guard.checkChosen(files, file -> true)).hasMessageContaining("changed since");
        age(files.get(1), Duration.ofMinutes(1));
        guard.checkChosen(files, file -> true);
    }

    @Test
    void onlyTheDraftsOfDeadWritersAreRemoved() throws IOException {
        Path dead = Files.createFile(folder.resolve(Drafts.name(Integer.MAX_VALUE)));
        Path live = Files.createFile(folder.resolve(Drafts.newName()));
        Path remote = Files.createFile(folder.resolve("." + UUID.randomUUID() + ".part"));
        Path abandoned = Files.createFile(folder.resolve("." + UUID.randomUUID() + ".part"));
        Path download = Files.createFile(folder.resolve(".video.part"));
        for (Path file : List.of(live, abandoned, download)) {
            age(file, Duration.ofDays(2));
        }

        guard.checkNamed(folder.resolve("model.ply"));

        assertThat(List.of(dead, abandoned)).noneMatch(Files::exists);
        assertThat(List.of(live, remote, download)).allMatch(Files::exists);
    }

    @Test
    void aClaimKeepsOthersOutAndLeavesNothing() {
        OutputGuard.Claim first = OutputGuard.claim(folder);
        assertThatThrownBy(() -> OutputGuard.claim(folder.resolve("."))).hasMessageContaining("another trigs");
        first.close();
        OutputGuard.claim(folder).close();
        assertThat(folder).isEmptyDirectory();
    }

    private static void age(Path file, Duration age) throws IOException {
        Files.setLastModifiedTime(file, FileTime.from(Instant.now().minus(age)));
    }
}
