// flags: -std=c++20
#include <algorithm>
#include <array>
#include <cstdio>
#include <functional>
#include <list>
#include <map>
#include <queue>
#include <span>
#include <string>
#include <string_view>
#include <vector>

bool coin();
std::string make_name();

int reference_into_vector(std::vector<int> &numbers) {
    int &first = numbers[0]; // trace: dangling-reference
    numbers.push_back(1);    // trace: dangling-reference
    return first;            // finding: dangling-reference
}

int iterator_after_insert(std::vector<int> &numbers) {
    auto found = std::find(numbers.begin(), numbers.end(), 3);
    numbers.insert(numbers.begin(), 0);
    return *found; // finding: dangling-reference
}

void erase_in_loop(std::vector<int> &numbers) {
    for (auto it = numbers.begin(); it != numbers.end(); ++it) { // finding: dangling-reference
        if (*it == 0) {
            numbers.erase(it);
        }
    }
}

void grow_in_range_for(std::vector<int> &numbers) {
    for (int number : numbers) { // finding: dangling-reference
        numbers.push_back(number);
    }
}

void erase_from_map(std::map<int, int> &table) {
    for (auto it = table.begin(); it != table.end(); ++it) { // finding: dangling-reference
        if (it->second == 0) {
            table.erase(it);
        }
    }
}

int after_clear(std::map<int, int> &table) {
    int &slot = table[1];
    table.clear();
    return slot; // finding: dangling-reference
}

size_t front_after_pop(std::queue<std::string> &queue) {
    const std::string &front = queue.front();
    queue.pop();
    return front.size(); // finding: dangling-reference
}

void characters_of_temporary() {
    const char *text = make_name().c_str();
    std::puts(text); // finding: dangling-reference
}

void characters_after_append(std::string name) {
    const char *text = name.c_str();
    name += " and more";
    std::puts(text); // finding: dangling-reference
}

const char *characters_of_local() {
    std::string name = make_name();
    return name.c_str(); // finding: dangling-reference
}

char view_of_temporary() {
    std::string_view view = make_name() + "!";
    return view[0]; // finding: dangling-reference
}

std::string_view view_of_local() {
    std::string name = make_name();
    return name; // finding: dangling-reference
}

std::string view_after_assignment(std::string name) {
    std::string_view view = std::string_view(name).substr(1);
    name = make_name();
    return std::string(view); // finding: dangling-reference
}

int span_after_its_block() {
    std::span<int> span;
    {
        std::vector<int> numbers(3);
        span = numbers;
    }
    return span[0]; // finding: dangling-reference
}

const std::string &reference_to_local() {
    std::string name = make_name();
    return name; // finding: dangling-reference
}

int &element_of_local_array() {
    std::array<int, 2> numbers{};
    return numbers[1]; // finding: dangling-reference
}

static const std::string &same(const std::string &text) {
    return text;
}

size_t temporary_handed_back() {
    const std::string &name = same(make_name());
    return name.size(); // finding: dangling-reference
}

class Person {
    std::string name_;
    std::vector<int> scores_;

  public:
    const std::string &name() const {
        return name_;
    }
    const char *text() const {
        return name_.c_str();
    }
    int &best() {
        return scores_.front();
    }
    void add(int score) {
        scores_.push_back(score); // trace: dangling-reference
    }
};

Person make_person();

size_t member_of_temporary() {
    const std::string &name = make_person().name();
    return name.size(); // finding: dangling-reference
}

void characters_of_member() {
    const char *text = make_person().text();
    std::puts(text); // finding: dangling-reference
}

int grown_by_a_method(Person &person) {
    int &best = person.best();
    person.add(1);
    return best; // finding: dangling-reference
}

struct Reader {
    const std::string &text;
    explicit Reader(const std::string &source) : text(source) {
    }
    size_t size() const {
        return text.size();
    }
};

size_t kept_by_a_constructor() {
    Reader reader(make_name());
    return reader.size(); // finding: dangling-reference
}

auto lambda_with_local() {
    int count = 0;
    return [&count] { return ++count; }; // finding: dangling-reference
}

std::function<int()> function_with_parameter(int start) {
    return [&] { return start; }; // finding: dangling-reference
}

int lambda_after_its_block() {
    std::function<int()> get;
    {
        int local = 1;
        get = [&local] { return local; };
    }
    return get(); // finding: dangling-reference
}

static std::string_view initial(const std::string &text) {
    return std::string_view(text).substr(0, 1);
}

char view_handed_back() {
    std::string_view view = initial(make_name());
    return view[0]; // finding: dangling-reference
}

static const std::string &lookup(const std::map<int, std::string> &table,
                                 const std::string &other) {
    auto found = table.find(1);
    return found == table.end() ? other : found->second;
}

size_t default_handed_back(const std::map<int, std::string> &table) {
    const std::string &name = lookup(table, "none");
    return name.size(); // finding: dangling-reference
}

int larger_of_temporaries(int number) {
    const int &larger = std::max(number + 1, 2);
    return larger; // finding: dangling-reference
}

const int &reference_to_a_sum(int number) {
    return number + 1; // finding: dangling-reference
}

void erase_by_key(std::map<int, int> &table, std::map<int, int> &other) {
    for (auto &entry : table) {
        other.erase(entry.first);
    }
    for (auto &entry : table) { // finding: dangling-reference
        table.erase(entry.first);
    }
}

// ---- Clean

void erase_properly(std::vector<int> &numbers, std::map<int, int> &table, std::list<int> &list) {
    for (auto it = numbers.begin(); it != numbers.end();) {
        it = *it ? it + 1 : numbers.erase(it);
    }
    for (auto it = table.begin(); it != table.end();) {
        if (it->second) {
            ++it;
        } else {
            table.erase(it++);
        }
    }
    for (auto it = list.begin(); it != list.end();) {
        auto next = std::next(it);
        list.erase(it);
        it = next;
    }
    numbers.erase(std::remove(numbers.begin(), numbers.end(), 1), numbers.end());
}

void erase_and_stop(std::vector<int> &numbers) {
    for (auto it = numbers.begin(); it != numbers.end(); ++it) {
        if (*it == 0) {
            numbers.erase(it);
            break;
        }
    }
}

int with_room(std::vector<int> &other) {
    std::vector<int> numbers;
    numbers.reserve(8);
    numbers.push_back(1);
    int &first = numbers[0];
    numbers.push_back(2);
    other.push_back(first);
    other.push_back(other[0]);
    return first;
}

int nodes_stay(std::list<int> &list, std::map<int, int> &table) {
    int &front = list.front();
    int &slot = table[1];
    list.push_back(1);
    list.pop_back();
    table[2] = 3;
    table.insert({4, 5});
    return front + slot;
}

int copies_stay(std::vector<std::string> &names) {
    std::string first = names[0];
    std::vector<std::string> copy = names;
    const std::string &kept = copy[0];
    names.clear();
    return (int)(first.size() + kept.size());
}

size_t temporaries_in_time(std::string name) {
    std::puts(make_name().c_str());
    const std::string &extended = make_name();
    const char *text = name.c_str();
    name += text;
    text = name.c_str();
    std::puts(text);
    while (coin()) {
        std::string chosen = coin() ? make_name() : name;
        std::puts(chosen.c_str());
    }
    return extended.size();
}

const int *moved_along(std::vector<int> &kept) {
    std::vector<int> numbers(3);
    const int *data = numbers.data();
    kept = std::move(numbers);
    return data;
}

auto lambda_with_copy(int &outer) {
    int count = 0;
    auto local = [&count] { return ++count; };
    local();
    return [count, &outer] { return count + outer; };
}

std::function<size_t()> own_captures(std::string text, int *outer) {
    return [kept = std::move(text), pointer = outer] { return kept.size() + *pointer; };
}

std::function<int()> own_capture_of_an_address() {
    int count = 0;
    return [pointer = &count] { return *pointer; }; // finding: dangling-reference
}

std::function<int()> own_capture_by_reference() {
    int count = 0;
    return [&other = count] { return other; }; // finding: dangling-reference
}

std::function<int()> copies_by_default(int count) {
    return [/* all */ = ] { return [&] { return count; }(); };
}

// Each of these expressions is a place, and no temporary.
struct Places {
    int first, second;
    int *pointer;
    int &chosen() {
        return coin() ? first : second;
    }
    const int &least(const int &other) {
        return first < other ? first : other;
    }
    int &or_thrown() {
        return coin() ? first : throw 1;
    }
    int &stepped() {
        return ++first;
    }
    int &added() {
        return second += 2;
    }
    int *&assigned() {
        return pointer = &first;
    }
    unsigned &viewed() {
        return reinterpret_cast<unsigned &>(first);
    }
    int &local_arm() {
        int local = 0;
        return coin() ? first : local; // finding: dangling-reference
    }
};
