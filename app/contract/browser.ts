/** The WebSocket over which a browser sends requests, as JSON. */
export const BROWSER_SOCKET_PATH = '/engine';
export const MAX_BROWSER_MESSAGE_BYTES = 4 * 2 ** 20;

/** In a reply, bytes are an object with this one key, whose value is Base64. No attribute or setting has such a name. */
export const BYTES_KEY = '\0bytes';
