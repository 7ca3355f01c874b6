/** The base of a codec that names none. Stored configs and streams rely on it. */
export default 'hevc';
