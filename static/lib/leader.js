// Chooses one of a browser's tabs to do a job for all of them, and passes on its news.
// Web Locks would be simpler, but a page served over plain HTTP has none, and a frozen tab keeps its lock.
// No timer here repeats itself: a hidden tab runs such a timer only once a minute.

// A leader that has said nothing for this long is asked whether it is there.
const QUIET_MS = 2800;
const ANSWER_MS = 500;
// Time for a better claim to be heard, so that tabs which claim together start the job only once.
const CLAIM_MS = 40;

const outranks = (one, other) => (one.term === other.term ? one.id < other.id : one.term > other.term);

/**
 * `lead(announce)` starts the job in this tab, and returns the function that stops it. `onNews(news, ageMs)` is called in
 * every tab with what is announced, and in a new tab with the last of it. `onWord` is called in the leader with what
 * another tab passes to the function that this returns.
 */
export function shareJob(name, { lead, onNews, onWord }) {
  const channel = new BroadcastChannel(name);
  // The oldest tab wins a tie, so a new one does not disturb the leader.
  const me = { id: `${Date.now()}-${Math.random()}`, term: 0 };
  let leader = null;
  let latest = null; // {news, at}
  let isAsleep = false;
  let stop, timer;

  const say = (type, more) => channel.postMessage({ type, from: me, hidden: document.hidden, ...more });
  const assert = () => say("lead", { latest });

  function after(ms, run) {
    clearTimeout(timer);
    timer = setTimeout(run, ms);
  }

  function announce(news) {
    latest = { news, at: Date.now(), id: Math.random() };
    assert();
    onNews(news, 0);
  }

  function claim() {
    me.term = leader ? leader.term + 1 : 0;
    leader = me;
    say("lead");
    after(CLAIM_MS, () => (stop = lead(announce)));
  }

  function standDown() {
    clearTimeout(timer);
    stop?.();
    stop = null;
  }

  function ask() {
    say("ask");
    after(ANSWER_MS, claim);
  }

  function hearLeader({ from, hidden, latest: theirs }) {
    if (leader && from.id !== leader.id && !outranks(from, leader)) return leader === me && assert();
    standDown();
    leader = from;
    after(QUIET_MS, ask);
    if (theirs && theirs.id !== latest?.id && !(theirs.at < latest?.at && latest.at <= Date.now())) {
      latest = theirs;
      onNews(theirs.news, Date.now() - theirs.at);
    }
    // A hidden tab is the one that a browser may stop without warning, with the job's connection still open.
    if (hidden && !document.hidden) claim();
  }

  channel.onmessage = ({ data }) => {
    if (isAsleep) return;
    if (data.type === "lead") hearLeader(data);
    else if (data.type === "leave" && data.from.id === leader?.id) claim();
    else if (data.type === "ask" && leader === me) assert();
    else if (data.type === "word" && leader === me) onWord(data.word);
  };

  function sleep() {
    if (leader === me) say("leave");
    standDown();
    [isAsleep, leader] = [true, null];
  }

  function waken() {
    if (!isAsleep) return;
    isAsleep = false;
    claim();
  }

  addEventListener("pagehide", sleep);
  addEventListener("pageshow", waken);
  document.addEventListener("freeze", sleep);
  document.addEventListener("resume", waken);
  document.addEventListener("visibilitychange", () => !isAsleep && (leader === me ? assert() : !document.hidden && ask()));
  claim();
  return (word) => (leader === me ? onWord(word) : say("word", { word }));
}
