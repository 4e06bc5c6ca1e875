"""A plaintext search, for the corpus tests to compare with."""
import re
import unicodedata

UNSPACED = re.compile("[\u0e00-\u0eff\u1100-\u11ff\u3000-\u9fff\uac00-\ud7af]")


def words_of(text):
    """The keyword rule again, without ICU, for the ASCII words that the queries use."""
    runs = "".join(c if unicodedata.category(c)[0] in "LNM" else " " for c in text)
    runs += " " + "".join(" " if unicodedata.category(c) == "No" else c for c in runs)
    folded = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", runs).casefold())
    plain = "".join(c for c in folded if not unicodedata.combining(c))
    for letter, spelling in zip("æœþðđħıłøŧ", "ae oe th d d h i l o t".split()):
        plain = plain.replace(letter, spelling)
    words = re.findall(r"[^\W_]+", UNSPACED.sub(" ", plain))
    return {word for word in words if word.isascii()}


def sample_queries(model, rng, count=200):
    """Queries of 1 to 5 words: from one document, common to two, or mixed from two."""
    documents = [sorted(words) for _, words in sorted(model.items()) if len(words) >= 5]
    for number in range(count):
        first, second = rng.sample(documents, 2)
        pool = [first, sorted(set(first) & set(second)) or first, first + second][number % 3]
        yield rng.choices(pool, k=1 + number % 5)


def plaintext_search(model, query):
    return sorted(name for name, words in model.items() if words.issuperset(query))
