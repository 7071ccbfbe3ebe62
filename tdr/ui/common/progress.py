"""A job on the page: its progress bar, its Stop button, and why it failed."""

from typing import Any

import streamlit as st

from tdr.language import phrase_in, say, tr
from tdr.ui.common.language_choice import speak_visitors_language
from tdr.ui.common.notices import notice
from tdr.views.progress import preparing_words
from tdr.workspace.hosting import hosting
from tdr.workspace.jobs import Job

STOP_WAIT_S = 1.0  # most searches end within this, and the page then shows the end at once
FOLLOW_S, FOLLOW_WAITING_S = 0.5, 1.0


def show_progress(job: Job[Any], words: str, *, stoppable: bool = True) -> None:
    watch = job.watch
    if place := job.place_in_queue:
        words = tr("Number {place} in the queue", place=place)
    words = tr("Stopping") if watch.stopped else preparing_words(job.step_s) if watch.preparing else words
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.progress(watch.share, f"{say(words)}…")
        if stoppable:
            st.button(
                say(phrase_in("button", "Stop")),
                key="stop",
                icon=":material/stop_circle:",
                on_click=_stop,
                args=(job,),
                disabled=watch.stopped,
            )


def _stop(job: Job[Any]) -> None:
    job.watch.stop()
    job.wait(STOP_WAIT_S)


@st.fragment(run_every=FOLLOW_S)
def follow(job: Job[Any], shown: object, words: str, *, stoppable: bool = True) -> None:
    """Shows the progress, and draws the whole page again when the job ends or has another answer than `shown`."""
    speak_visitors_language()
    if not job.running or job.answer() is not shown:
        st.rerun()
    show_progress(job, words, stoppable=stoppable)


@st.fragment(run_every=FOLLOW_S)
def follow_to_end(job: Job[Any], words: str) -> None:
    """For a page that shows nothing of the job's answer until it ends."""
    speak_visitors_language()
    if not job.running:
        st.rerun()
    show_progress(job, words)


@st.fragment(run_every=FOLLOW_WAITING_S)
def follow_waiting(job: Job[Any], words: str) -> None:
    """Shows what the job waits for, and draws the whole page again when it goes on."""
    speak_visitors_language()
    if not job.waiting:
        st.rerun()
    show_progress(job, words)


def show_failure(job: Job[Any] | None) -> None:
    notice("error", "solver", tr("That could not be done"), job.faults if job else ())
    if job and job.ran_out:
        st.caption(
            tr("This server ends a search after {seconds:g} s, so it was cut short.", seconds=hosting().longest_s)
        )
