"""The ways in which a phone's IndexedDB fails. `storageFault` turns one on, and lasts through a reload."""

BREAKABLE = """
const [open, put] = [IDBFactory.prototype.open, IDBObjectStore.prototype.put];
const connections = [];
window.closeStorage = (fault = "") => {
  sessionStorage.storageFault = fault;
  for (const request of connections.splice(0)) if (request.readyState === "done") request.result.close();
};
IDBFactory.prototype.open = function (...given) {
  if (sessionStorage.storageFault === "hangs") return {};
  if (sessionStorage.storageFault === "fails") {
    const request = { error: new DOMException("Connection to Indexed Database server lost", "UnknownError") };
    setTimeout(() => request.onerror());
    return request;
  }
  connections.push(open.apply(this, given));
  return connections.at(-1);
};
IDBObjectStore.prototype.put = function (...given) {
  if (sessionStorage.storageFault === "is full") throw new DOMException("No room", "QuotaExceededError");
  return put.apply(this, given);
};
"""


def breakable_storage(context):
    context.add_init_script(BREAKABLE)


def close_storage(phone, and_it=""):
    """As iOS does to an app in the background. From then on it works, or it `hangs`, `fails` or `is full`."""
    phone.page.evaluate("fault => closeStorage(fault)", and_it)
