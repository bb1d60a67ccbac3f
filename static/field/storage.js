// What the phone keeps through a restart. Each person who uses it has a database of their own.
let database;

const settled = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

export async function openFor(username) {
  const request = indexedDB.open(`field-${username}`);
  request.onupgradeneeded = () => request.result.createObjectStore("kept");
  database = await settled(request);
}

const shelf = () => database.transaction("kept").objectStore("kept");
export const load = (key) => settled(shelf().get(key));
export const loadAll = (prefix) => settled(shelf().getAll(IDBKeyRange.bound(prefix, `${prefix}\uffff`)));

/** Resolves once it is on the disk, so that a flat battery a moment later loses nothing. */
function change(act) {
  const transaction = database.transaction("kept", "readwrite", { durability: "strict" });
  act(transaction.objectStore("kept"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
}

export const save = (key, value) => change((kept) => kept.put(value, key));
export const remove = (key) => change((kept) => kept.delete(key));
