/**
 * Scene files and named scenes: where a capture lies, and the settings that go with it.
 *
 * <p>Start at {@link SceneConfig}. Uses capture and the base layer.
 */
package trigs.config;
