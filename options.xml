<?xml version="1.0" encoding="UTF-8"?>
<MidiOptions><SplitStaff>false</SplitStaff><ClefChanges>false</ClefChanges><Septuplets>false</Septuplets><Nonuplets>false</Nonuplets><Duplets>false</Duplets><Triplets>false</Triplets><Quadruplets>false</Quadruplets><Quintuplets>false</Quintuplets></MidiOptions>
