// A video from the auditor's own disk, in step with the replay. The browser reads it where it lies, and nothing is uploaded.

import { $, setText } from "./dom.js";
import { exactTime, t } from "./text.js";

// A playing video is put right only past this, because each seek makes it stutter.
const driftS = 0.2;

/** @param {import("./replay.js").Replay} replay */
export function offerVideo(replay) {
  /** @type {HTMLVideoElement} */
  const video = $("#video video");
  /** @type {number | null} the track's time at the video's first frame; null until a moment is matched */
  let startsAt = null;
  let key = "";

  /** @param {number | null} time */
  function match(time) {
    startsAt = time;
    video.pause();
    video.playbackRate = 1;
    video.controls = time === null;
    video.classList.remove("absent");
    setText($("#video-match"), t(time === null ? "video.match" : "video.rematch"));
    setText($("#video-says"), t("video.how"));
    follow();
  }

  function follow() {
    if (startsAt === null || !video.readyState) return;
    const seconds = (replay.time - startsAt) / 1000, isCovered = seconds >= 0 && seconds <= video.duration;
    const isPlaying = isCovered && replay.speed > 0;
    // A frame from another moment must not pass for this one's.
    video.classList.toggle("absent", !isCovered);
    setText($("#video-says"), isCovered ? t("video.matched", exactTime(startsAt)) : t("video.outside"));
    if (isPlaying && video.playbackRate !== replay.speed) video.playbackRate = replay.speed;
    if (isPlaying && video.paused) video.play().catch(() => {}); // a pause may overtake it
    if (!isPlaying) video.pause();
    const allowedS = isPlaying ? driftS * replay.speed : 0.005;
    if (isCovered && !(isPlaying && video.seeking) && Math.abs(video.currentTime - seconds) > allowedS) video.currentTime = seconds;
  }

  function close() {
    URL.revokeObjectURL(video.src);
    video.removeAttribute("src");
    video.load();
    $("#video").hidden = true;
    startsAt = null;
  }

  function refuse() {
    video.controls = false;
    $("#video-match").hidden = true;
    setText($("#video-says"), t("video.unplayable"));
    startsAt = null;
  }

  $("#video-choose").onclick = () => $("#video-file").click();
  $("#video-close").onclick = close;
  $("#video-file").onchange = () => {
    const [file] = $("#video-file").files;
    if (!file) return;
    close();
    video.src = URL.createObjectURL(file);
    key = `video ${location.pathname} ${file.size} ${file.lastModified}`;
    $("#video").hidden = $("#video-match").hidden = false;
    $("#video-file").value = "";
    match(Number(sessionStorage.getItem(key)) || null); // so that a change of language does not undo it
  };
  $("#video-match").onclick = () => {
    if (startsAt === null) replay.jumpTo(replay.time);
    match(startsAt === null ? replay.time - video.currentTime * 1000 : null);
    sessionStorage.setItem(key, String(startsAt));
  };
  // With a codec that the browser lacks, the sound plays and there is no picture.
  video.onloadedmetadata = () => (video.videoWidth ? follow() : refuse());
  video.onerror = refuse;
  replay.follow(follow);
}
