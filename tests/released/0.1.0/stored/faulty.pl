bot sub [noun].
dog ---> nuon.
