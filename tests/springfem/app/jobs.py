"""Jobs for the solver's process, which has to import them."""

import os
import time


def process_id(progress):
    return os.getpid()


def endless(progress):
    while True:
        progress("Still going")
        time.sleep(0.01)


def silent(progress):
    time.sleep(0.3)
    progress("Going quiet")
    time.sleep(600)


def crash(progress):
    os._exit(1)
