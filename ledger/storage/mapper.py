"""Events to stored bytes and back, validated both ways, and the hash that chains them."""

import hashlib
import json
from collections.abc import Callable
from typing import Any
from uuid import UUID

from pydantic import ValidationError

from ledger.domain.errors import BookError
from ledger.domain.events import BY_TOPIC, Event

GENESIS = bytes(32)
# From an earlier topic to its successor and the function that rewrites its state.
UPCASTERS: dict[str, tuple[str, Callable[[dict[str, Any]], dict[str, Any]]]] = {}


def chain(previous: bytes, position: int, originator: bytes, version: int, topic: str, state: bytes) -> bytes:
    """Frozen: docs/storage.md gives this encoding to anyone who wants to check a book without us."""
    return hashlib.sha256(previous + f"{position}|{originator.hex()}|{version}|{topic}|".encode() + state).digest()


def to_state(event: Event) -> bytes:
    return event.__pydantic_serializer__.to_json(event, exclude_defaults=True)


def to_event(originator: bytes, version: int, topic: str, state: bytes) -> Event:
    try:
        while topic in UPCASTERS:
            topic, upcast = UPCASTERS[topic]
            state = json.dumps(upcast(json.loads(state))).encode()
        if topic not in BY_TOPIC:
            raise BookError(
                f"The book holds an event, {topic}, that this release does not know. Upgrade ifrs17-ledger."
            )
        identity = f'{{"originator_id":"{UUID(bytes=originator)}","originator_version":{version},'
        return BY_TOPIC[topic].model_validate_json(identity.encode() + state[1:])
    except (ValidationError, ValueError, TypeError):
        raise BookError(f"The book holds an event, {topic}, that cannot be read. Run `ifrs17 verify`.") from None
