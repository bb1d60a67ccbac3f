// The connection to IndexedDB. iOS closes it while the app is in the background, and may then fail or never answer, so each
// use has a time limit and a second try on a new connection.
const PATIENCE_MS = 3000;
const SHELF = "kept";

function inTime(waiting) {
  let timer;
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error("The phone's storage did not answer.")), PATIENCE_MS);
  });
  return Promise.race([waiting, late]).finally(() => clearTimeout(timer));
}

const open = (name) => new Promise((resolve, reject) => {
  const request = indexedDB.open(name);
  request.onupgradeneeded = () => request.result.createObjectStore(SHELF);
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

const transact = (database, mode, act) => new Promise((resolve, reject) => {
  const transaction = database.transaction(SHELF, mode, { durability: "strict" });
  const result = act(transaction.objectStore(SHELF));
  transaction.oncomplete = () => resolve(result);
  transaction.onabort = () => reject(transaction.error ?? new Error("The phone's storage refused."));
});

/** Gives `use(mode, act)`, which resolves to what `act(shelf)` returned once the transaction is on the disk. */
export function database(name) {
  let connection = null;

  async function tryOnce(mode, act) {
    const mine = (connection ??= open(name));
    try {
      return await inTime(mine.then((opened) => transact(opened, mode, act)));
    } catch (error) {
      if (connection === mine) connection = null;
      // An open that failed has nothing to close, and its error is the one thrown below.
      mine.then((opened) => opened.close(), () => {});
      throw error;
    }
  }

  return (mode, act) => tryOnce(mode, act).catch(() => tryOnce(mode, act));
}
