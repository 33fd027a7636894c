"""SongTokenizer: lyrics and songs to compound ids, and back."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from tokenizers import Tokenizer, models, pre_tokenizers, trainers
from transformers import BatchEncoding, TokenizersBackend

from .errors import SongError
from .formats import READABLE_SUFFIXES
from .lyrics import Lyrics, normalize_word, parse_lyrics, split_syllables
from .names import file_folder
from .song import Song
from .theory import KEYS, Meter, estimate_key
from .theory.phrases import number_words
from .tokens import vocabulary as v
from .tokens.encoding import (
    Conditions,
    decode_notes,
    encode_notes,
    lay_out,
    pad_rows,
    sung_rows,
)
from .tokens.grid import MAX_BARS, MAX_PHRASES, MAX_TOKENS, MAX_WORDS, METERS, snap_notes
from .tokens.word_vocabulary import WordVocabulary

Source = str | Song | os.PathLike[str]


def _word_level(vocab: dict[str, int]) -> Tokenizer:
    tokenizer = Tokenizer(models.WordLevel(vocab, unk_token="<UNK>"))
    tokenizer.pre_tokenizer = pre_tokenizers.WhitespaceSplit()
    return tokenizer


def _as_array(ids: Any) -> np.ndarray:
    rows = np.asarray(ids.cpu() if hasattr(ids, "cpu") else ids)
    if rows.ndim != 2 or rows.shape[1] != v.TOKEN_WIDTH or not (rows[:, v.TYPE] == v.WORD_TYPE).any():
        raise SongError(f"expected one song's ids, of shape (tokens, {v.TOKEN_WIDTH}); got {rows.shape}")
    return rows


def _words_within(source: Lyrics | Song, limit: int) -> int:
    """How many opening words fit one sequence of `limit` tokens, with their notes if they have any."""
    lines = np.cumsum(np.diff([word.phrase for word in source.words], prepend=-1) != 0)
    tokens, fits = np.arange(len(lines)) + 2, lines <= MAX_PHRASES
    if isinstance(source, Song):
        notes, bar_ticks = snap_notes(source.notes), Meter.parse(source.meter).bar_ticks
        sung = np.searchsorted([note.word for note in notes], np.arange(len(lines)), "right")
        tokens += sung + 1
        fits &= np.take([note.start for note in notes], sung - 1) < MAX_BARS * bar_ticks
    if not (count := int((fits & (tokens <= limit))[:MAX_WORDS].sum())):
        raise SongError(f"not even the first word fits in {limit} tokens and {MAX_BARS} bars")
    return count


class SongTokenizer(TokenizersBackend):
    """Turns lyrics into a prompt, and a song into a whole sequence. `vocabulary` has the layout of the ids.

    Unlike the paper's, it keeps words that are outside the vocabulary: they become <UNK>, with their prosody.
    With `marks_repeats`, it marks equal words and rhyming lines, for a model with `use_word_echoes`.

    Example:
        tokenizer = SongTokenizer.from_pretrained("songglm-mini")
        prompt = tokenizer("The boats are coming home", return_tensors="pt")
    """

    model: Any = models.WordLevel
    _tokenizer: Any
    model_input_names = ["input_ids", "attention_mask"]  # noqa: RUF012

    def __init__(self, vocab: dict[str, int] | None = None, **kwargs: Any) -> None:
        if kwargs.get("format_version", v.FORMAT_VERSION) > v.FORMAT_VERSION:
            raise SongError("this tokenizer was saved by a newer songglm-hf: upgrade the package")
        kwargs["format_version"] = v.FORMAT_VERSION
        self.marks_repeats = bool(kwargs.setdefault("marks_repeats", False))
        if vocab is None and kwargs.get("name_or_path"):
            raise SongError(f"{kwargs['name_or_path']} has no tokenizer.json")
        self._tokenizer = _word_level(vocab or {text: index for index, text in enumerate(v.RESERVED_TEXTS)})
        for token in (*v.SPECIAL_TOKENS, "<UNK>"):
            kwargs.setdefault(f"{token.strip('<>').lower()}_token", token)
        kwargs.setdefault("model_max_length", MAX_TOKENS)
        super().__init__(**kwargs)

    @classmethod
    def from_pretrained(cls, pretrained_model_name_or_path: Any, *args: Any, **kwargs: Any) -> Any:
        place = file_folder(pretrained_model_name_or_path, "tokenizer.json")
        return super().from_pretrained(place, *args, **kwargs)

    @classmethod
    def from_lyrics(
        cls, lyrics: Iterable[str], max_words: int = v.ATTRIBUTE_SIZES["text"], min_songs: int = 1
    ) -> "SongTokenizer":
        """Build the vocabulary: the words that are in at least `min_songs` of the lyrics, commonest first."""
        tokenizer = _word_level({})
        trainer = trainers.WordLevelTrainer(
            vocab_size=max_words + len(v.RESERVED_TEXTS),
            min_frequency=min_songs,
            special_tokens=list(v.RESERVED_TEXTS),
            show_progress=False,
        )
        distinct = (" ".join({normalize_word(word) for word in text.split()}) for text in lyrics)
        tokenizer.train_from_iterator(distinct, trainer)
        return cls(vocab=tokenizer.get_vocab())

    def encode_lyrics(
        self, lyrics: Lyrics, conditions: Conditions, song: Song | None = None, ends_song: bool = True
    ) -> np.ndarray:
        """Part A, as an array."""
        vocabulary = WordVocabulary(self._tokenizer.token_to_id, self.marks_repeats)
        return vocabulary.encode_lyrics(lyrics, conditions, song, ends_song)

    def encode_song(
        self, song: Song, style: str | None = None, ends_song: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        """A song's word rows and note rows."""
        words = self.encode_lyrics(Lyrics.of_song(song), Conditions.of_song(song, style), song, ends_song)
        return words, encode_notes(song.notes, words, song.tempo)

    def _encode_one(
        self,
        source: Source,
        lyrics: str | None,
        mask_words: Collection[int] | None,
        given: dict[str, Any],
        limit: int | None,
    ) -> np.ndarray:
        if isinstance(source, str):
            if "\n" not in source and source.lower().endswith(tuple(READABLE_SUFFIXES)):
                raise SongError(
                    f"{source!r} looks like a file's name, but a string is read as lyrics: pass a song file "
                    "as a pathlib.Path, and a lyrics file as its text"
                )
            if lyrics is not None or mask_words is not None:
                raise SongError("`lyrics` and `mask_words` go with a Song or a pathlib.Path, not with text")
            whole = parse_lyrics(source)
            count = len(whole.words) if limit is None else _words_within(whole, limit)
            part = Lyrics(whole.words[:count], whole.syllables[:count], whole.stresses[:count])
            words = self.encode_lyrics(part, Conditions(**given), ends_song=count == len(whole.words))
            return lay_out(words, words[:0], np.ones(len(words), bool))[0]
        if isinstance(source, os.PathLike):
            source = Song.load(source, lyrics=lyrics)
        elif not isinstance(source, Song) or lyrics is not None:
            raise SongError(
                "the tokenizer takes lyrics, a Song, or a song file's Path with optional `lyrics`"
            )
        if given.keys() - {"style"}:
            raise SongError("a song brings its own metre, key and tempo: only `style` can be given with it")
        count = len(source.words) if limit is None else _words_within(source, limit)
        if is_cut := count < len(source.words):
            sung = tuple(note for note in source.notes if note.word < count)
            source = replace(source, words=source.words[:count], notes=sung)
        words, notes = self.encode_song(source, given.get("style"), ends_song=not is_cut)
        if mask_words is None:
            return np.concatenate(lay_out(words, notes, np.ones(len(words), bool)))
        if not mask_words or not set(mask_words) <= set(range(len(words))):
            raise SongError(f"`mask_words` must name at least one word, from 0 to {len(words) - 1}")
        return lay_out(words, notes, np.isin(np.arange(len(words)), list(mask_words)))[0]

    def __call__(  # type: ignore[override]
        self,
        text: Source | Iterable[Source],
        *,
        lyrics: str | None = None,
        mask_words: Collection[int] | None = None,
        style: str | None = None,
        meter: str | None = None,
        key: str | None = None,
        tempo: float | None = None,
        padding: bool | str = False,
        max_length: int | None = None,
        pad_to_multiple_of: int | None = None,
        padding_side: str | None = None,
        return_tensors: str | None = None,
        truncation: bool | str | None = False,
    ) -> BatchEncoding:
        """Encode one source, or several: a list, or a data set's column.

        Lyrics give a prompt for `generate`, under the given style, metre, key and tempo. A Song, or a song
        file's Path (with `lyrics` if the file has none), gives its whole sequence; with `mask_words`, a
        prompt in which the notes of those words are blanks to fill. `truncation` drops the last words,
        with their notes, until the rest fit `max_length` and one sequence's other limits.
        """
        named = {"style": style, "meter": meter, "key": key, "tempo": tempo}
        given = {name: value for name, value in named.items() if value is not None}
        is_batch = isinstance(text, Iterable) and not isinstance(text, str | bytes | Mapping)
        sources: Any = text if is_batch else [text]
        limit = (
            None if truncation in (None, False, "do_not_truncate") else max_length or self.model_max_length
        )
        rows = [self._encode_one(source, lyrics, mask_words, given, limit) for source in sources]
        batch = self.pad(
            {"input_ids": rows},
            padding,
            max_length,
            pad_to_multiple_of,
            padding_side,
            return_tensors=return_tensors,
        )
        return batch if is_batch or return_tensors else BatchEncoding({k: x[0] for k, x in batch.items()})

    def encode(self, text: Source, **options: Any) -> Any:  # type: ignore[override]
        return self(text, **options)["input_ids"]

    def pad(  # type: ignore[override]
        self,
        encoded_inputs: Mapping[str, Any] | Sequence[Mapping[str, Any]],
        padding: bool | str = True,
        max_length: int | None = None,
        pad_to_multiple_of: int | None = None,
        padding_side: str | None = None,
        return_tensors: str | None = None,
    ) -> BatchEncoding:
        """Pad a batch of sequences with <PAD> rows, and their labels with -100. Other columns are kept."""
        if isinstance(encoded_inputs, Mapping):
            columns = dict(encoded_inputs)
        else:
            names = encoded_inputs[0] if len(encoded_inputs) else ()
            columns = {name: [example[name] for example in encoded_inputs] for name in names}
        rows = [_as_array(ids) for ids in columns.get("input_ids", ())]
        labels = [
            np.asarray(each.cpu() if hasattr(each, "cpu") else each) for each in columns.get("labels", ())
        ]
        if labels and [each.shape for each in labels] != [ids.shape for ids in rows]:
            raise SongError("labels must have the shape of their input_ids")
        if not rows:
            raise SongError("the batch is empty")
        longest, limit = max(map(len, rows)), max_length or self.model_max_length
        if longest > limit:
            raise SongError(f"{longest:,} tokens are over the limit of {limit:,} in one sequence")
        if padding not in (False, "do_not_pad"):
            length = limit if padding == "max_length" else longest
            length += -length % (pad_to_multiple_of or 1)
            side = padding_side or self.padding_side
            rows, labels = list(pad_rows(rows, length, side)), list(pad_rows(labels, length, side, v.IGNORED))
        elif return_tensors and min(map(len, rows)) < longest:
            raise SongError("sequences of different lengths need padding=True to make a tensor")
        masks = [(ids[:, v.TYPE] != v.PAD).astype(np.int64) for ids in rows]
        data = {"input_ids": [ids.tolist() for ids in rows], "attention_mask": [m.tolist() for m in masks]}
        data |= {"labels": [each.tolist() for each in labels]} if labels else {}
        return BatchEncoding(columns | data, tensor_type=return_tensors)

    def _lyrics_of(self, words: np.ndarray, lyrics: str | Song | None) -> Lyrics:
        counts = words[:, v.SYLLABLE].tolist()
        if lyrics is None:
            texts = self.convert_ids_to_tokens(words[:, v.TEXT].tolist())
            numbered = number_words(texts, np.flatnonzero(words[:, v.ENDING] >= v.ENDS_LINE).tolist())
            found = Lyrics(numbered, ((),) * len(counts), ())
        else:
            found = Lyrics.of_song(lyrics) if isinstance(lyrics, Song) else parse_lyrics(lyrics)
        if len(found.words) != len(counts):
            raise SongError(f"the ids hold {len(counts)} words, but the lyrics have {len(found.words)}")
        syllables = [
            pieces if len(pieces) == count else (*split_syllables(word.text, count), *"·" * count)[:count]
            for word, pieces, count in zip(found.words, found.syllables, counts, strict=True)
        ]
        return replace(found, syllables=tuple(syllables))

    def decode_song(self, ids: Any, lyrics: str | Song | None = None) -> Song:
        """The song in one sequence of ids. Without `lyrics`, words are spelled as in the vocabulary."""
        rows = _as_array(ids)
        words, sung = rows[rows[:, v.TYPE] == v.WORD_TYPE], sung_rows(rows)
        if len(set(sung[:, v.WORD].tolist())) < len(words):
            raise SongError("these ids are a prompt, with words still unsung: pass them to generate() first")
        found = self._lyrics_of(words, lyrics)
        meter, key, centibpm = METERS[words[0, v.METER]], words[0, v.KEY], int(words[0, v.CENTIBPM])
        notes = decode_notes(sung, found.syllables, Meter.parse(meter).bar_ticks)
        return Song(
            found.words,
            tuple(notes),
            tempo=centibpm / 100 or v.TYPICAL_TEMPOS[sung[0, v.TEMPO] - v.FIRST_VALUE],
            meter=meter,
            key=str(KEYS[key - 1]) if key else estimate_key(notes),
            title=lyrics.title if isinstance(lyrics, Song) else "",
        )

    def decode(self, token_ids: Any, **_: Any) -> Any:  # type: ignore[override]
        """The words of a sequence as text, or of each sequence of a batch."""
        if len(token_ids) and np.ndim(token_ids[0]) == 2:
            return [self.decode(ids) for ids in token_ids]
        rows = _as_array(token_ids)
        return " ".join(self.convert_ids_to_tokens(rows[rows[:, v.TYPE] == v.WORD_TYPE, v.TEXT].tolist()))
