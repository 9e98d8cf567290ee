// Small helpers over WebGL2.

const HEADER = `#version 300 es
${['float', 'int', 'sampler2D', 'isampler2D', 'usampler2D', 'sampler2DArray'].map((type) => `precision highp ${type};`).join('\n')}
`;

/** Returns a function that makes the program current, and sets its uniforms and textures from an object. */
export function createProgram(gl, vertex, fragment, defines) {
  const program = gl.createProgram();
  const macros = Object.entries(defines).map(([name, value]) => `#define ${name} ${Number(value)}\n`).join('');
  const shaders = [[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]].map(([type, source]) => {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, HEADER + macros + source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    return shader;
  });
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
    const log = shaders.map((shader) => gl.getShaderInfoLog(shader)).join('') || gl.getProgramInfoLog(program);
    throw new Error(`The graphics driver refused the player's shaders. Update it, or try another browser. ${log}`);
  }

  const setters = {
    [gl.INT]: (location, value) => gl.uniform1i(location, value),
    [gl.FLOAT]: (location, value) => gl.uniform1f(location, value),
    [gl.FLOAT_VEC2]: (location, value) => gl.uniform2fv(location, value),
    [gl.FLOAT_VEC3]: (location, value) => gl.uniform3fv(location, value),
    [gl.FLOAT_VEC4]: (location, value) => gl.uniform4fv(location, value),
    [gl.FLOAT_MAT3]: (location, value) => gl.uniformMatrix3fv(location, false, value),
  };
  let units = 0;
  const textureSetter = (target, unit) => (location, texture) => {
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(target, texture);
    gl.uniform1i(location, unit);
  };
  const uniforms = Array.from({ length: gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS) }, (_, index) => {
    const { name, type } = gl.getActiveUniform(program, index);
    const set = setters[type] ?? textureSetter(type === gl.SAMPLER_2D_ARRAY ? gl.TEXTURE_2D_ARRAY : gl.TEXTURE_2D, units++);
    return { name, set, location: gl.getUniformLocation(program, name) };
  });
  return (values) => {
    gl.useProgram(program);
    for (const { name, set, location } of uniforms) set(location, values[name]);
  };
}

/** Leaves the texture bound. With `layers` it is an array texture. */
export function createTexture(gl, format, { width, height, layers, filter = gl.NEAREST }) {
  const target = layers ? gl.TEXTURE_2D_ARRAY : gl.TEXTURE_2D;
  const texture = gl.createTexture();
  gl.bindTexture(target, texture);
  if (layers) gl.texStorage3D(target, 1, format, width, height, layers);
  else gl.texStorage2D(target, 1, format, width, height);
  for (const name of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(target, name, filter);
  for (const name of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(target, name, gl.CLAMP_TO_EDGE);
  return texture;
}

/** Makes a framebuffer draw into these textures, and leaves it bound. */
export function attach(gl, framebuffer, textures) {
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  gl.drawBuffers(textures.map((texture, index) => {
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0 + index, gl.TEXTURE_2D, texture, 0);
    return gl.COLOR_ATTACHMENT0 + index;
  }));
}
