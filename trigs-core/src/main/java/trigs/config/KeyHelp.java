package trigs.config;

import trigs.api.Internal;

/**
 * A key of {@code --set}, as the command line and docs/training.md list it.
 *
 * @param meaning one sentence
 */
@Internal
public record KeyHelp(String key, String defaultValue, String meaning) {}
