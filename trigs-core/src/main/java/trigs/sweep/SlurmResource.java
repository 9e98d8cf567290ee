package trigs.sweep;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import trigs.io.InputException;

/** The keys of a plan's {@code slurm} section. A value must fit its pattern, so none can break out of its line. */
enum SlurmResource {
    PARTITION("--partition=", "[\\w.,-]+", "a partition's name"),
    ACCOUNT("--account=", "[\\w.@-]+", "an account's name"),
    QOS("--qos=", "[\\w.-]+", "the name of a quality of service"),
    GPUS("--gres=gpu:", "([\\w.-]+:)?[0-9]+", "a count, or a type and a count such as a100:1"),
    CPUS("--cpus-per-task=", "[1-9][0-9]*", "a count"),
    MEMORY("--mem=", "(?i)[0-9]+[KMGT]B?", "a whole size with its unit, such as 64G"),
    TIME("--time=", "([0-9]+-)?[0-9]+(:[0-9]{2}){2}", "hours:minutes:seconds, such as 4:00:00 or 1-12:00:00");

    private final String option;
    private final String pattern;
    private final String wanted;

    SlurmResource(String option, String pattern, String wanted) {
        this.option = option;
        this.pattern = pattern;
        this.wanted = wanted;
    }

    /** The section as options of sbatch. */
    static List<String> options(PlanSection section) {
        Map<String, String> values = section.withOnly(
                        Stream.of(values()).map(SlurmResource::key).toList())
                .values();
        List<String> options = new ArrayList<>();
        for (SlurmResource resource : values()) {
            String value = values.get(resource.key());
            if (value == null || (resource == GPUS && value.equals("0"))) {
                continue;
            }
            if (!value.matches(resource.pattern)) {
                throw new InputException(
                        section.file(),
                        "slurm's " + resource.key() + " is '" + value + "'. Write " + resource.wanted + ".");
            }
            options.add(resource.option + value);
        }
        return options;
    }

    /** The same for keys and values from flags. Messages name {@code origin}. */
    static List<String> options(Map<String, String> values, Path origin) {
        ObjectNode node = JsonNodeFactory.instance.objectNode();
        values.forEach(node::put);
        return options(new PlanSection(node, "--sbatch", origin));
    }

    private String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
