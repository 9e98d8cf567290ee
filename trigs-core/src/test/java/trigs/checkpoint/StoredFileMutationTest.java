package trigs.checkpoint;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import trigs.capture.Mutations;
import trigs.config.SceneConfig;
import trigs.io.InputException;
import trigs.io.TextFiles;
import trigs.testing.TestData;

/** A damaged file of trigs's own either loads or is refused as bad input, also where its checksum was made to fit. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StoredFileMutationTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String CHECKPOINT = "unfinished/checkpoints/step-000040.safetensors";

    @TempDir
    Path root;

    @ParameterizedTest
    @ValueSource(strings = {CHECKPOINT, "model.trigs"})
    void checkpoints(String name) throws IOException {
        Path file = copy(name);
        Runnable load = () -> {
            Snapshot.read(file);
            Model model = Models.open(file);
            if (model.rigReport() != null) {
                model.rigReport().summary();
            }
        };
        Mutations.assertLoadsOrRefuses(root, file, Mutations::of, load);
        Mutations.assertLoadsOrRefuses(root, file, (bytes, random) -> sealed(Mutations.of(bytes, random)), load);
        Mutations.assertLoadsOrRefuses(
                root, file, (bytes, random) -> withHeader(bytes, header -> Mutations.ofJson(header, random)), load);
        Mutations.assertLoadsOrRefuses(root, file, StoredFileMutationTest::withOddMetadata, load);
    }

    @Test
    void plyModels() throws IOException {
        Path file = copy("model.ply");
        Mutations.assertLoadsOrRefuses(root, file, Mutations::of, () -> Models.open(file));
    }

    @Test
    void takeManifests() throws IOException {
        Path file = copy("take/take.json");
        Runnable load = () -> Take.at(root).orElseThrow().weightsAt(0.1);
        Mutations.assertLoadsOrRefuses(root, file, Mutations::of, load);
        Mutations.assertLoadsOrRefuses(root, file, Mutations::ofJson, load);
    }

    @Test
    void runConfigs() throws IOException {
        Path file = copy("finished/config.yaml");
        Mutations.assertLoadsOrRefuses(
                root,
                file,
                Mutations::of,
                () -> SceneConfig.fromYaml(TextFiles.read(file), file).toYaml());
    }

    @ParameterizedTest
    @CsvSource({
        "rig_report, /cameras, [], report has no cameras",
        "rig_report, /cameras/0/name, '\"other\"', unknown camera other",
        "rig_report, /calibrated/cameras, [], rig has no cameras",
        "rig, /cameras, [], rig has no cameras",
        "rig, /fps, 0, fps is 0",
        "rig, /frames, 0, frames is 0",
        "rig, /cameras/0/width, 4294967328, width is 4294967328",
        "rig, /cameras/0/fx, -1, fx is -1",
        "rig, /cameras/0/split, '\"Test\"', split is",
        "rig, /cameras/0/rotation, '[[0,0,0],[0,0,0],[0,0,0]]', rotation is"
    })
    void aRigThatCannotBeRenderedIsDamage(String key, String pointer, String value, String words) throws IOException {
        Path file = copy("model.trigs");
        byte[] intact = Files.readAllBytes(file);
        ObjectNode header = (ObjectNode) JSON.readTree(header(intact));
        ObjectNode metadata = header.withObjectProperty("__metadata__");
        ObjectNode json = (ObjectNode) JSON.readTree(metadata.get(key).asText());
        int slash = pointer.lastIndexOf('/');
        ((ObjectNode) json.at(pointer.substring(0, slash))).set(pointer.substring(slash + 1), JSON.readTree(value));
        metadata.put(key, json.toString());
        Files.write(file, withHeader(intact, old -> header.toString().getBytes(StandardCharsets.UTF_8)));
        assertThatThrownBy(() -> Models.open(file))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("model.trigs", words);
    }

    private Path copy(String name) throws IOException {
        Path released = TestData.fixture("released/0.2.0/" + name);
        return Files.copy(released, root.resolve(released.getFileName()));
    }

    private static byte[] withOddMetadata(byte[] file, Random random) {
        return withHeader(file, bytes -> {
            try {
                ObjectNode header = (ObjectNode) JSON.readTree(bytes);
                byte[] metadata = JSON.writeValueAsBytes(header.get("__metadata__"));
                return JSON.writeValueAsBytes(
                        header.set("__metadata__", JSON.readTree(Mutations.ofJson(metadata, random))));
            } catch (IOException fault) {
                throw new UncheckedIOException(fault);
            }
        });
    }

    private static byte[] header(byte[] file) {
        return Arrays.copyOfRange(
                file, Long.BYTES, Long.BYTES + littleEndian(file).getInt(0));
    }

    private static byte[] withHeader(byte[] file, UnaryOperator<byte[]> change) {
        byte[] header = change.apply(header(file));
        int dataStart = Long.BYTES + header(file).length;
        return sealed(littleEndian(new byte[Long.BYTES + header.length + file.length - dataStart])
                .putLong(header.length)
                .put(header)
                .put(file, dataStart, file.length - dataStart)
                .array());
    }

    /** Makes the last four bytes the checksum of the rest. */
    private static byte[] sealed(byte[] file) {
        int end = file.length - Integer.BYTES;
        if (end > 0) {
            CRC32 checksum = new CRC32();
            checksum.update(file, 0, end);
            littleEndian(file).putInt(end, (int) checksum.getValue());
        }
        return file;
    }

    private static ByteBuffer littleEndian(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
