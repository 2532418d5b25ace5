// The server's event stream, kept open through restarts and dead links.

import { call } from "./api.js";

// The status comes four times a second, so this much silence is a lost connection.
const silenceMs = 1500;

/**
 * @param {Record<string, (data: any) => void>} handlers by the name of the event
 * @param {() => void} onLost called again and again while there is no connection
 */
export function follow(handlers, onLost) {
  /** @type {EventSource | undefined} */
  let source;
  let watchdog = 0;

  /** @param {number} ms */
  function reconnectAfter(ms) {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => {
      onLost();
      connect();
    }, ms);
  }

  function connect() {
    source?.close();
    clearTimeout(watchdog);
    // A browser has six connections to a server, and streams in hidden tabs would leave none for a Stop.
    if (document.hidden) return onLost();
    source = new EventSource("/api/v1/live");
    reconnectAfter(silenceMs);
    for (const [name, handle] of Object.entries(handlers)) {
      source.addEventListener(name, (event) => {
        reconnectAfter(silenceMs);
        handle(JSON.parse(event.data));
      });
    }
    source.onerror = () => {
      // A stream does not tell why it was refused. If the login has ended, this call goes to the login page.
      if (source?.readyState === EventSource.CLOSED) call("GET", "status").catch(() => {});
      source?.close();
      onLost();
      reconnectAfter(500);
    };
  }
  document.addEventListener("visibilitychange", connect);
  connect();
}
