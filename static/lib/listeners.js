/** Gives [listen, tell]. A listener that fails is shown as a fault, and those after it, such as an alarm, still run. */
export function listeners() {
  const all = [];
  function tell() {
    for (const listener of all) {
      try {
        listener();
      } catch (error) {
        reportError(error);
      }
    }
  }
  return [(listener) => all.push(listener), tell];
}
