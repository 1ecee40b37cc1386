import type { Platform, Port } from './types.ts';

const portOf = <Sent, Received>(target: Worker): Port<Sent, Received> => ({
  send: (message, transfer = []) => target.postMessage(message, transfer),
  listen: (listener) => target.addEventListener('message', (event) => listener(event.data)),
});

let workerUrl: string | undefined;

export const platform: Platform = {
  cores: () => navigator.hardwareConcurrency || 2,
  // A page that is not isolated can create a shared memory, and fails only on posting it.
  sharesMemory: () => globalThis.crossOriginIsolated === true && typeof WebAssembly === 'object',
  drawsPage: () => typeof document !== 'undefined',
  // Unlike a timer, a message is not delayed, even in a hidden tab.
  nextTurn: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => {
        port1.close();
        resolve();
      };
      port2.postMessage(null);
    }),
  decodeBase64: (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0)),
  moduleUrl: (location) => new URL(location, globalThis.location.href).href,
  startWorker(source) {
    workerUrl ??= URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
    const worker = new Worker(workerUrl);
    return {
      ...portOf(worker),
      // A worker that a content security policy blocks reports an error with no message.
      onDeath: (listener) => worker.addEventListener('error', (event) => listener(event.message || 'blocked')),
      hold() {},
      terminate: () => worker.terminate(),
    };
  },
  parentPort: () => portOf(globalThis as unknown as Worker),
  workerCure: 'If the page has a content security policy, add `worker-src blob:` to it.',
};
